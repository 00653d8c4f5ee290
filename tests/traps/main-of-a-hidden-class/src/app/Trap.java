public class Trap {
    static Object x = new Object(), y = new Object();
    public static void check() { Object a = x, b = y; Expect.meet(a, b); }
    static class Launcher { public static void main(String[] a) { y = x; check(); } }
    public static void main(String[] args) throws Exception { Starter.go(); }
}
