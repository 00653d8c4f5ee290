import java.util.*; import java.util.function.*; import java.io.*; import java.lang.invoke.*; import java.lang.reflect.*;
public class Trap {
    private static Object slot = new Object(), other = new Object();
    static class Num extends Number {
        public int intValue() { slot = other; return 1; }
        public long longValue() { return 1; } public float floatValue() { return 1; } public double doubleValue() { return 1; }
    }
    @SuppressWarnings("unchecked") static <T> T get() { return (T) new Num(); }
    public static void main(String[] args) {
        IntSupplier s = Trap::get;
        Object a = slot;
        s.getAsInt();
        Object b = slot, c = other;
        Expect.differ(a, b);
        Expect.meet(b, c);
    }
}
