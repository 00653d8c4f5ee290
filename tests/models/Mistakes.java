/** For `wrong-rows.txt`: what no harmless method of the JDK does. */
public class Mistakes {
    private static final java.util.List<Object> remembered = new java.util.ArrayList<>();

    public Mistakes() { prepare(); }

    protected void prepare() {}

    static void remember(Object item) { remembered.add(item); }
    static void trace() { Thread.currentThread().getStackTrace(); }
}
