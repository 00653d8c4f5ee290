import java.lang.invoke.*;
public class Trap {
    private static Object field = new Object();
    private static void change() { field = new Object(); }
    public static void main(String[] args) throws Throwable {
        MethodHandle handle = Finder.find(MethodHandles.lookup(), "change");
        Object a = field;
        handle.invokeExact();
        Object b = field;
        Expect.differ(a, b);
    }
}
