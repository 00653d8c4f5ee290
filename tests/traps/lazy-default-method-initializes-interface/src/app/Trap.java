public class Trap {
    static Leaf leaf;

    interface Cached {
        Object RESET = leaf.value = new Object();

        default Object get() {
            Leaf self = (Leaf) this;
            if (self.value == null) self.value = new Object();
            Object value = self.value;
            Object unused = RESET;
            return value;
        }
    }

    static class Base {
        static { check(leaf = new Leaf()); }
    }

    static class Leaf extends Base implements Cached {
        Object value;
    }

    static void check(Leaf leaf) {
        Object got = leaf.get();
        Object held = leaf.value;
        Expect.differ(got, held);
    }

    public static void main(String[] args) { new Leaf(); }
}
