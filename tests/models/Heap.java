import java.lang.reflect.*;
import java.util.*;

/** Looks into objects without calling them. */
class Heap {
    private static final ClassValue<List<Field>> FIELDS = new ClassValue<>() {
        @Override protected List<Field> computeValue(Class<?> type) {
            List<Field> fields = new ArrayList<>();
            for (; type != null && type != Class.class; type = type.getSuperclass()) {
                for (Field field : type.getDeclaredFields()) {
                    if (Modifier.isStatic(field.getModifiers())) continue;
                    field.setAccessible(true);
                    fields.add(field);
                }
            }
            return fields;
        }
    };

    /** A reference that equals only itself. */
    record Same(Object object) {
        @Override public boolean equals(Object other) { return other instanceof Same it && it.object == object; }
        @Override public int hashCode() { return System.identityHashCode(object); }
    }

    /** The fields or elements of an object: a box for a primitive, and a `Same` for a reference. */
    static List<Object> parts(Object object) {
        List<Object> parts = new ArrayList<>();
        for (int at = 0; object.getClass().isArray() && at < Array.getLength(object); at++) {
            parts.add(object instanceof Object[] array ? new Same(array[at]) : Array.get(object, at));
        }
        try {
            for (Field field : FIELDS.get(object.getClass())) {
                parts.add(field.getType().isPrimitive() ? field.get(object) : new Same(field.get(object)));
            }
        } catch (IllegalAccessException unexpected) {
            throw new IllegalStateException(unexpected);
        }
        return parts;
    }

    /** What is one step away or more. It has the object itself only if that is on a cycle. */
    static Set<Same> below(Object start) {
        Set<Same> reached = new HashSet<>();
        Deque<Object> pending = new ArrayDeque<>();
        if (start != null) pending.add(start);
        while (!pending.isEmpty()) {
            Object object = pending.pop();
            // A lock refers to its owner, which the library has anyway.
            if (object instanceof Thread || object.getClass().isArray() && !(object instanceof Object[])) continue;
            for (Object part : parts(object)) {
                if (part instanceof Same it && it.object != null && reached.add(it)) pending.add(it.object);
            }
        }
        return reached;
    }

    static Set<Same> from(Object start) {
        Set<Same> reached = below(start);
        reached.add(new Same(start));
        return reached;
    }
}
