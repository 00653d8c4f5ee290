import java.util.function.Supplier;

/** Lines with several ends, and reasons for a pair to end. The tests name these lines by number. */
public class LineCases {
    Object value = new Object();
    volatile Object shared;

    void copies(Object a, Object b) {
        Object x = a, y = a;
        try {
            Expect.use(x);
            x = b;
        } finally {
            Object z = y; Expect.use(z);
        }
    }

    void branches(boolean c, Object a) {
        Object x = a;
        if (c) x = new Object();

        Supplier<Object> later = () -> { Object inner = a; return inner; };
    }

    void deep() {
        Object before = value;
        outer();
        Object after = value;
    }

    void outer() { inner(); }

    void inner() { value = new Object(); }

    void locking() {
        Object before = value;
        synchronized (this) { Expect.use(before); }
        Object after = value, first = shared, second = shared;
    }

    void looping(int n, LineCases other) {
        Object before = value;
        while (n-- > 0)
            other.value = before.getClass();
        Object after = value, unrelated = Expect.class.getName();
    }

    public static void main(String[] args) {
        LineCases cases = new LineCases();
        cases.deep();
        cases.branches(true, cases.value);
    }
}
