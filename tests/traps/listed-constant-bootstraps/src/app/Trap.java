import java.lang.invoke.*;
public class Trap {
    static Object field = new Object();
    static class Late { static final Object MADE = field = new Object(); }
    public static void main(String[] args) {
        MethodHandles.Lookup lookup = MethodHandles.lookup();
        Object a = field;
        ConstantBootstraps.getStaticFinal(lookup, "MADE", Object.class, Late.class);
        Object b = field;
        Expect.differ(a, b);
    }
}
