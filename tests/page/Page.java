import java.util.List;
import java.util.function.BinaryOperator;

/** Shapes of source that the report's tests click on. */
public class Page {
    Object value = new Object();

    static void use(Object thing) {}

    void parameters(Object given,
                    Object second) {
        Object copy = given;
        use(copy);
    }

    void lambdas(List<Object> all, Object outer) {
        all.forEach(item -> use(item));
        all.forEach(each -> {
            Object held = each, captured = outer;
            use(held);
        });
        all.stream().map(x -> x.toString()).forEach(x -> use(x));
        BinaryOperator<Object> pick = (Object left, Object right) -> left;
    }

    void reset() { value = new Object(); }

    void resetOnOneWay(boolean isWanted) {
        Object before = value;
        if (isWanted)
            reset();
        use(before);
    }

    void resetAndFail() {
        Object before = value;
        try {
            use(before);
            reset();
            value = before;
        } catch (RuntimeException e) {
            use(e);
        }
    }

    class Inner {
        Object outerValue(Object unused) { return value; }
    }
}
