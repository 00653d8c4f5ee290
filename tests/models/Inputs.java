import java.lang.reflect.*;
import java.util.*;

/** Makes receivers and arguments, fitting and failing. Each is a new object, so that it can be recognised. */
@SuppressWarnings("removal")
record Inputs(Random random, boolean staysInBounds) {
    /** It overrides nothing, so that a method of `Object` runs on it. */
    static class Plain implements Cloneable {
        Object held = new Object();
    }

    static class Recorder implements CharSequence, Comparable<Object> {
        private final String text;

        Recorder(String text) { this.text = text; }

        @Override public int length() { Spy.note(this, "length"); return text.length(); }
        @Override public char charAt(int at) { Spy.note(this, "charAt"); return text.charAt(at); }
        @Override public CharSequence subSequence(int from, int to) { Spy.note(this, "subSequence"); return this; }
        @Override public int compareTo(Object other) { Spy.note(this, "compareTo"); return 0; }
        @Override public boolean equals(Object other) { Spy.note(this, "equals"); return false; }
        @Override public int hashCode() { Spy.note(this, "hashCode"); return 1; }
        @Override public String toString() { Spy.note(this, "toString"); return text; }
    }

    enum Choice { ONLY }

    /** By the positions of the rows. There is no receiver yet for a constructor, and none for a static method. */
    Object[] of(Row row) {
        Class<?>[] types = row.method.getParameterTypes();
        Containers.held.clear();
        Object[] inputs = new Object[types.length + 1];
        if (row.method instanceof Method && !Modifier.isStatic(row.method.getModifiers())) {
            inputs[0] = row.home == Object.class ? any(new Plain(), new Object(), make(Object[].class)) : make(row.home);
        }
        for (int at = 1; at < inputs.length; at++) {
            Class<?> type = types[at - 1];
            Object earlier = inputs[random.nextInt(at)];
            inputs[at] = type.isPrimitive() ? make(type) : switch (random.nextInt(8)) {
                case 0 -> null;
                case 1 -> type.isInstance(earlier) && !row.has("exact") ? earlier : make(type);
                // For `compareTo(Object)` and `arraycopy`.
                case 2, 3 -> make(type.isInstance(earlier) && !(earlier instanceof Plain) && !row.has("exact") ? earlier.getClass() : type);
                case 4, 5 -> type == Object.class && !Containers.held.isEmpty() ? any(new Containers.Key(), any(Containers.held.toArray())) : make(type);
                default -> make(type);
            };
        }
        return inputs;
    }

    @SafeVarargs
    private <T> T any(T... choices) {
        return choices[random.nextInt(choices.length)];
    }

    private String text() {
        return new String(any("", "1", "10", "12", "-0x1F", "1.5", "true", "a", "abc", " a\n b\\t ", "\u20ac\ud83d\ude00").toCharArray());
    }

    private Object make(Class<?> type) {
        if (type.isArray()) {
            Object array = Array.newInstance(type.getComponentType(), staysInBounds ? 3 : any(0, 1, 3));
            for (int at = 0; at < Array.getLength(array); at++) {
                Array.set(array, at, type == int[].class ? (Object) random.nextInt(3) : make(type.getComponentType()));
            }
            return array;
        }
        int number = staysInBounds ? random.nextInt(2) : any(0, 0, 0, 1, 1, 2, 3, 10, 97, 300, -1, Integer.MIN_VALUE);
        return switch (type.getSimpleName()) {
            case "boolean", "Boolean" -> new Boolean(number > 0);
            case "byte", "Byte" -> new Byte((byte) number);
            case "short", "Short" -> new Short((short) number);
            case "char", "Character" -> new Character(any('a', '1', ' ', '\u20ac', '\ud83d'));
            case "int", "Integer" -> new Integer(number);
            case "long", "Long" -> new Long(number);
            case "float", "Float" -> new Float(any(number / 2f, number / 2f, Float.NaN));
            case "double", "Double" -> new Double(any(number / 2d, number / 2d, Double.NaN));
            case "String" -> text();
            case "StringBuilder" -> new StringBuilder(text());
            case "StringBuffer" -> new StringBuffer(text());
            case "Recorder" -> new Recorder(text());
            case "Comparator" -> (Comparator<Object>) (a, b) -> { Spy.note(this, "compare"); return 0; };
            case "Enum" -> Choice.ONLY;
            case "Class" -> any(Object[].class, String[].class, String.class, int.class, Recorder.class, Runnable.class);
            case "CharSequence" -> make(any(String.class, String.class, StringBuilder.class, StringBuffer.class, Recorder.class));
            case "Object" -> make(any(Recorder.class, Recorder.class, String.class, StringBuilder.class, StringBuffer.class,
                    Integer.class, Object[].class, String[].class, int[].class));
            default -> Containers.make(type, random, () -> make(Object.class));
        };
    }
}
