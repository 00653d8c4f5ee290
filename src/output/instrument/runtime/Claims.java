package mustalias.runtime;

import java.lang.reflect.Field;

/** What the copy calls to check a claim. The last argument is always the claim's number. */
public final class Claims {
    private static final int COUNT = Integer.parseInt("@claims@");
    // Threads race on these, which at worst records an event twice.
    private static final boolean[] hasHeld = new boolean[COUNT], isRefuted = new boolean[COUNT];
    private static final boolean[] hasRun = new boolean[Integer.parseInt("@unanalyzed@")];

    private Claims() {}

    static void prepare() {}

    public static void same(Object left, Object right, int claim) {
        if (left != right || !hasHeld[claim]) record(left == right, left, right, claim);
    }

    public static void differ(Object left, Object right, int claim) {
        if (left == right || !hasHeld[claim]) record(left != right, left, right, claim);
    }

    /** For a field that the calling class may have no access to. If this has none either, nothing is recorded. */
    public static void holds(Object object, Object className, Object fieldName, Object value, int claim) {
        try {
            Class<?> type = object == null ? null : object.getClass();
            while (type != null && !type.getName().equals(className)) type = type.getSuperclass();
            if (type == null) return;
            Field field = type.getDeclaredField((String) fieldName);
            field.setAccessible(true);
            same(field.get(object), value, claim);
        } catch (ReflectiveOperationException | RuntimeException | LinkageError noAccess) {
            // The claim stays unexercised.
        }
    }

    /** A class runs in another version than the one that was analysed. */
    public static void unanalyzed(int number) {
        if (hasRun[number]) return;
        Recorder.write("{\"unanalyzed\":" + number + "}");
        hasRun[number] = true;
    }

    private static void record(boolean holds, Object left, Object right, int claim) {
        try {
            if (holds) {
                Recorder.write("{\"held\":" + claim + "}");
                hasHeld[claim] = true;
            } else if (!isRefuted[claim]) {
                Recorder.write("{\"refuted\":[" + claim + "," + classOf(left) + "," + classOf(right) + "]}");
                isRefuted[claim] = true;
            }
        } catch (VirtualMachineError fullStackOrHeap) {
            // The program may have room to go on, but a refutation must not vanish in silence.
            if (!holds) throw fullStackOrHeap;
        }
    }

    private static String classOf(Object object) {
        return object == null ? "null" : Recorder.quoted(object.getClass().getTypeName());
    }
}
