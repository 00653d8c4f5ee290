import java.util.*; import java.util.function.*; import java.io.*; import java.lang.invoke.*; import java.lang.reflect.*;
public class Trap {
    public interface Source { Object get(); }
    static class Plain implements Source { final Object f = new Object(); public Object get() { return f; } }
    static void check(Source s) { Object a = s.get(), b = s.get(); Expect.differ(a, b); }
    public static void main(String[] args) { new Plain(); check(lib.Handler.proxy(Source.class, (p, m, a) -> new Object())); }
}
