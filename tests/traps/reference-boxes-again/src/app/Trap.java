import java.util.function.*;
public class Trap {
    static Object id(Object o) { return o; }
    public static void main(String[] args) {
        IntFunction<Object> f = Trap::id;
        Function<Integer, Object> g = f::apply;
        Object a = g.apply(new Integer(5));
        Object b = Integer.valueOf(5);
        Expect.meet(a, b);
    }
}
