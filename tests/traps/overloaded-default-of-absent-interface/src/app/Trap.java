import java.util.*; import java.util.function.*; import java.io.*; import java.lang.invoke.*; import java.lang.reflect.*;
public class Trap {
    public static void main(String[] args) {
        lib.Both both = (x, y) -> new Object();
        Function<Object, Object> f = both;
        Object a = new Object();
        Object b = f.apply(a);
        Expect.meet(a, b);
    }
}
