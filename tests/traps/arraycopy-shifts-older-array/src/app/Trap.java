public class Trap {
    static void shift(Object[] items) {
        Object a = new Object();
        items[0] = a;
        System.arraycopy(items, 0, items, 1, 1);
        Object b = items[1];
        Expect.meet(a, b);
    }

    public static void main(String[] args) {
        shift(new Object[2]);
    }
}
