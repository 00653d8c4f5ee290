import java.util.*; import java.util.function.*; import java.io.*; import java.lang.invoke.*; import java.lang.reflect.*;
public class Trap {
    public static Object slot = new Object();
    public static void main(String[] args) throws Exception {
        Runnable r = (Runnable) Class.forName("Plugin").getConstructor().newInstance();
        Object a = slot; r.run(); Object b = slot;
        Expect.differ(a, b);
    }
}
