public class Trap {
    static Object first(Object[] array) { return array[0]; }

    static void run(Object[] given, Object a, Object b) {
        Object[] spare = new Object[1];
        Object[] target = given != null ? given : spare;
        target[0] = a;
        spare[0] = b;
        Object got = first(target);
        Expect.differ(a, got);
    }

    public static void main(String[] args) { run(null, new Object(), new Object()); }
}
