public class Trap {
    static Object slot = new Object();
    public static class Texts extends java.util.ListResourceBundle {
        public Texts() { slot = new Object(); }
        protected Object[][] getContents() { return new Object[0][]; }
    }
    public static void main(String[] args) throws Throwable {
        Object before = slot;
        java.util.logging.Logger.getLogger("trap", "Trap$Texts");
        Object after = slot;
        Expect.differ(before, after);
    }
}
