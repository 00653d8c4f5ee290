import java.util.*; import java.util.function.*; import java.io.*; import java.lang.invoke.*; import java.lang.reflect.*;
public class Trap {
    Object slot = new Object();
    public void change() { slot = new Object(); }
    public static void main(String[] args) throws Exception {
        Trap t = new Trap();
        InvocationHandler h = (InvocationHandler) Class.forName("java.beans.EventHandler").getConstructor(Object.class, String.class, String.class, String.class).newInstance(t, "change", null, null);
        Runnable r = (Runnable) Proxy.newProxyInstance(null, new Class<?>[] {Runnable.class}, h);
        Object a = t.slot; r.run(); Object b = t.slot;
        Expect.differ(a, b);
    }
}
