public class Trap {
    static class Kept {}

    static final Object KEPT = new Kept();

    static void plain(Object given) {
        if (given instanceof Kept) Expect.meet(given, KEPT);
        else Expect.apart(given, KEPT);
        Expect.meet(given, KEPT);
    }

    static void negated(Object given, Kept typed) {
        if (!(given instanceof Kept)) Expect.apart(given, typed);
        else Expect.meet(given, typed);
    }

    static void assigned(Object given) {
        if (given instanceof Kept) return;
        for (int round = 0; round < 2; round++) {
            Expect.meet(given, KEPT);
            given = KEPT;
        }
    }

    static void either(Object given, boolean anyway) {
        if (anyway || !(given instanceof Kept)) Expect.meet(given, KEPT);
    }

    static void byHandler(Object given) {
        try {
            if (given instanceof Kept) throw new IllegalStateException();
        } catch (IllegalStateException caught) {}
        Expect.meet(given, KEPT);
    }

    static void empty(Object given) {
        if (given instanceof Kept) {}
        Expect.meet(given, KEPT);
    }

    public static void main(String[] arguments) {
        for (Object given : new Object[] { KEPT, new Object() }) {
            plain(given);
            negated(given, (Kept) KEPT);
            assigned(given);
            either(given, true);
            byHandler(given);
            empty(given);
        }
    }
}
