import java.util.*; import java.util.function.*; import java.io.*; import java.lang.invoke.*; import java.lang.reflect.*;
public class Trap {
    static Object first = new Object(), seen = new Object();
    static class Quiet { public String toString() { seen = first; return ""; } }
    static class Cell { Object f = new Object(); }
    static Cell cell = new Cell();
    static class Loud { public String toString() { cell.f = new Object(); return ""; } }
    public static void main(String[] args) throws Exception {
        Field f = sun.misc.Unsafe.class.getDeclaredField("theUnsafe"); f.setAccessible(true);
        sun.misc.Unsafe u = (sun.misc.Unsafe) f.get(null);
        Object o = u.allocateInstance(Loud.class);
        Cell c = cell;
        Object a = c.f;
        String.valueOf(o);
        Object b = c.f;
        Expect.differ(a, b);
    }
}
