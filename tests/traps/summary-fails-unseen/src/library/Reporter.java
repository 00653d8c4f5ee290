public class Reporter {
    public static native void report();
}
