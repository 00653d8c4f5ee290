import java.util.*; import java.util.function.*; import java.io.*; import java.lang.invoke.*; import java.lang.reflect.*;
public class Trap {
    static class Loud { public String toString() { Object x = new Object(); check(x, x, true); return ""; } }
    static void check(Object a, Object b, boolean asks) { if (asks) Expect.meet(a, b); }
    public static void main(String[] args) throws Exception {
        check(new Object(), new Object(), false);
        Field f = sun.misc.Unsafe.class.getDeclaredField("theUnsafe"); f.setAccessible(true);
        String.valueOf(((sun.misc.Unsafe) f.get(null)).allocateInstance(Loud.class));
    }
}
