public class Trap {
    static class Base {
        static Object shared = new Object();
    }

    static class Plugin extends Base implements lib.Marker {
        static { shared = new Object(); }
    }

    public static void main(String[] args) {
        Object before = Base.shared;
        new Plugin();
        Object after = Base.shared;
        Expect.differ(before, after);
    }
}
