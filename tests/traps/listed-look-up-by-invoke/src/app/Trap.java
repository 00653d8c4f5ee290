import java.lang.invoke.*;
public class Trap {
    static Object field = new Object();
    static void change() { field = new Object(); }
    public static void main(String[] args) throws Throwable {
        MethodHandle handle = (MethodHandle) MethodHandles.Lookup.class
            .getMethod("findStatic", Class.class, String.class, MethodType.class)
            .invoke(MethodHandles.lookup(), Trap.class, "change", MethodType.methodType(void.class));
        Object a = field;
        handle.invoke();
        Object b = field;
        Expect.differ(a, b);
    }
}
