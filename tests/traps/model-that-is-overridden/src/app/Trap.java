public class Trap {
    static Object value;
    static class Loud implements Log { public void write(String text) { value = new Object(); } }

    public static void main(String[] args) {
        check(new Loud(), new Meter());
    }

    static void check(Log log, Meter meter) {
        Object a = value; log.write(""); Object b = value;
        Expect.differ(a, b);
        a = value; meter.count(); b = value;
        Expect.same(a, b);
    }
}
