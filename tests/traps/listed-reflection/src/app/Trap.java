import java.lang.reflect.*;

public class Trap {
    static Object run, begun, served, unlisted;
    public static class Base { public void act() {} public void other() { unlisted = new Object(); } }
    public static class Sub extends Base { @Override public void act() { run = new Object(); } }
    static class Late { static { begun = new Object(); } }
    public interface Task { void go(); }
    public interface Quiet { void go(); }
    static class Idle implements Task, Quiet { public void go() {} }

    public static void main(String[] args) throws Exception {
        Class<?>[] interfaces = { Class.forName("Trap$".concat("Task")) };
        InvocationHandler handler = (proxy, method, arguments) -> served = new Object();
        check(Class.forName("Trap$".concat("Base")).getMethod("ac".concat("t")), "Trap$".concat("Late"), (Task) Proxy.newProxyInstance(Trap.class.getClassLoader(), interfaces, handler), new Idle());
    }

    static void check(Method method, String name, Task task, Quiet quiet) throws Exception {
        Object a = run, c = unlisted;
        method.invoke(new Sub());
        Object b = run, d = unlisted;
        Expect.differ(a, b);
        Expect.same(c, d);
        a = begun; Class.forName(name); b = begun;
        Expect.differ(a, b);
        a = served; task.go(); b = served;
        Expect.differ(a, b);
        a = served; quiet.go(); b = served;
        Expect.same(a, b);
    }
}
