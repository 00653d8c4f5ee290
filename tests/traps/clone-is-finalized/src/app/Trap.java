public class Trap implements Cloneable {
    static volatile Object found;
    Object held;

    @Override protected void finalize() {
        if (held != null) found = held;
    }

    static void drop(Object held) throws CloneNotSupportedException {
        ((Trap) new Trap().clone()).held = held;
    }

    public static void main(String[] arguments) throws Exception {
        Object held = new Object();
        drop(held);
        while (found == null) System.gc();
        Expect.meet(found, held);
    }
}
