public class Trap extends lib.Base {
    static class Plugin extends lib.Base {
        static { shared = new Object(); }
        static void load() {}
    }

    public static void main(String[] args) {
        Object before = Plugin.shared;
        Plugin.load();
        Object after = Plugin.shared;
        Expect.differ(before, after);
    }
}
