import java.lang.reflect.*;
public class Trap {
    static Object field = new Object();
    interface Service { void run(Request request); }
    static class Request { static { field = new Object(); } }
    public static void main(String[] args) {
        InvocationHandler handler = (proxy, method, arguments) -> null;
        ClassLoader loader = Trap.class.getClassLoader();
        Object a = field;
        Proxy.newProxyInstance(loader, new Class<?>[] {Service.class}, handler);
        Object b = field;
        Expect.differ(a, b);
    }
}
