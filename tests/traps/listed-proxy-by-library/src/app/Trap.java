import java.lang.reflect.*;
public class Trap {
    public interface Service { void run(); }
    static class Plain implements Service { public void run() {} }
    static class Handler implements InvocationHandler {
        public Object invoke(Object proxy, Method method, Object[] arguments) { field = new Object(); return null; }
    }
    private static Object field = new Object();
    static void test(Service service) {
        Object a = field;
        service.run();
        Object b = field;
        Expect.differ(a, b);
    }
    public static void main(String[] args) {
        test(new Plain());
        test((Service) Wrap.of(Service.class, new Handler()));
    }
}
