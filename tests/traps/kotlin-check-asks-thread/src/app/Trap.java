import kotlin.jvm.internal.Intrinsics;

public class Trap extends Thread {
    static Object slot = new Object();

    @Override public StackTraceElement[] getStackTrace() { slot = new Object(); return super.getStackTrace(); }

    @Override public void run() {
        Object before = slot;
        try {
            Intrinsics.checkNotNullParameter(null, "other");
        } catch (NullPointerException expected) {
            Object after = slot;
            Expect.differ(before, after);
        }
    }

    public static void main(String[] args) { new Trap().start(); }
}
