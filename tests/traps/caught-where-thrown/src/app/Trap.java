public class Trap {
    static class Low extends RuntimeException {}
    static class Lower extends Low {}
    static class Other extends RuntimeException {}

    static void inOrder(RuntimeException thrown, Object lower, Object low) {
        try {
            try {
                throw thrown;
            } catch (Lower inner) {
                Expect.meet(inner, lower);
            }
        } catch (Low outer) {
            Expect.meet(outer, low);
            Expect.apart(outer, lower);
        }
    }

    static void passes(RuntimeException thrown) {
        try {
            throw thrown;
        } catch (Low caught) {}
    }

    static void again(RuntimeException thrown) {
        try {
            throw thrown;
        } catch (Low caught) {
            throw caught;
        }
    }

    static void severalFirst(RuntimeException thrown) {
        try {
            throw thrown;
        } catch (Lower | Other several) {
            Expect.meet(several, thrown);
        } catch (RuntimeException rest) {}
    }

    static void cleanedUpFirst(RuntimeException thrown) {
        try {
            try {
                throw thrown;
            } finally {
                Expect.use(null);
            }
        } catch (Low caught) {
            Expect.meet(caught, thrown);
        }
    }

    public static void main(String[] arguments) {
        RuntimeException lower = new Lower(), low = new Low(), other = new Other(), repeated = new Low();
        inOrder(lower, lower, low);
        inOrder(low, lower, low);
        try {
            passes(other);
        } catch (RuntimeException caught) {
            Expect.meet(caught, other);
        }
        try {
            again(repeated);
        } catch (RuntimeException caught) {
            Expect.meet(caught, repeated);
        }
        severalFirst(new Other());
        cleanedUpFirst(new Low());
    }
}
