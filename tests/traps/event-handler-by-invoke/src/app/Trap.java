import java.util.*; import java.util.function.*; import java.io.*; import java.lang.invoke.*; import java.lang.reflect.*;
public class Trap {
    Object slot = new Object();
    public void change() { slot = new Object(); }
    public static void main(String[] args) throws Exception {
        Trap t = new Trap();
        Runnable r = (Runnable) Class.forName("java.beans.EventHandler").getMethod("create", Class.class, Object.class, String.class).invoke(null, Runnable.class, t, "change");
        Object a = t.slot; r.run(); Object b = t.slot;
        Expect.differ(a, b);
    }
}
