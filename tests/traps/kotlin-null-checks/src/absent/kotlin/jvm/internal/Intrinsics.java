package kotlin.jvm.internal;

/** Stands in for the class of Kotlin's library. */
public class Intrinsics {
    public static void checkNotNull(Object value) {
        if (value == null) throw new NullPointerException();
    }

    public static void checkNotNullParameter(Object value, String name) {
        if (value == null) throw new NullPointerException(Thread.currentThread().getStackTrace().length + name);
    }

    public static boolean areEqual(Object a, Object b) { return a.equals(b); }
}
