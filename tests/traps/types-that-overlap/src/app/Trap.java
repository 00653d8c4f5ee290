import java.io.Serializable;

public class Trap {
    static class Own extends Maker {}

    static void threadAndInterface(Thread a, Comparable<?> b) { Expect.meet(a, b); }
    static void absentAndClass(Maker a, Thread b) { Expect.meet(a, b); }
    static void pastAbsent(Own a, Thread b) { Expect.meet(a, b); }
    static void interfaces(Runnable a, Serializable b) { Expect.meet(a, b); }
    static void finalAndInterface(String a, Comparable<?> b) { Expect.meet(a, b); }
    static void arrays(Runnable[] a, Comparable<?>[] b) { Expect.meet(a, b); }
    static void nestedArrays(int[][] a, Cloneable[] b) { Expect.meet(a, b); }
    static void finals(String a, Integer b) { Expect.apart(a, b); }
    static void classes(Thread a, Number b) { Expect.apart(a, b); }
    static void finalWithout(String a, Runnable b) { Expect.apart(a, b); }
    static void numbers(int[] a, Object[] b) { Expect.apart(a, b); }

    static void handlers(RuntimeException thrown, ClassCastException other) {
        try {
            throw thrown;
        } catch (ArithmeticException caught) {
            Expect.apart(caught, other);
        } catch (IllegalStateException | ClassCastException caught) {
            Expect.meet(caught, other);
        }
    }

    static void reassigned(String text, Integer number, boolean swaps) {
        Object either = number;
        Expect.apart(either, text);
        if (swaps) either = text;
        Expect.meet(either, text);
    }

    public static void main(String[] arguments) {
        Object made = Maker.make(), lambda = (Runnable & Serializable) () -> {};
        threadAndInterface((Thread) made, (Comparable<?>) made);
        absentAndClass((Maker) made, (Thread) made);
        Own own = new Own();
        pastAbsent(own, own);
        interfaces((Runnable) lambda, (Serializable) lambda);
        finalAndInterface("a", "a");
        Maker[] makers = {};
        arrays(makers, makers);
        int[][] nested = {};
        nestedArrays(nested, nested);
        finals("a", 1);
        classes((Thread) made, 1);
        finalWithout("a", (Runnable) made);
        numbers(java.util.stream.IntStream.empty().toArray(), arguments);
        ClassCastException failure = new ClassCastException();
        handlers(failure, failure);
        reassigned("a", 1, true);
    }
}
