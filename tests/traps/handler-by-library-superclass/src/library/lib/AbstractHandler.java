package lib; import java.lang.reflect.*;
public abstract class AbstractHandler implements InvocationHandler {
    protected abstract Object handle();
    public final Object invoke(Object p, Method m, Object[] a) { return handle(); }
    public <T> T proxy(Class<T> c) { return c.cast(Proxy.newProxyInstance(c.getClassLoader(), new Class<?>[] {c}, this)); }
}
