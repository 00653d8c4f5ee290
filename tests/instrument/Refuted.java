import java.io.*;
import java.util.*;
import java.util.function.Consumer;

/**
 * Each marked line has a claim of that kind under both assumptions, which holds until the library meddles.
 * Together they take each way in which a check gets at a value.
 */
public class Refuted {
    private static Object shared = new Object();
    private Object field = new Object();
    private String text;
    private StringReader reader;
    private HashMap<String, String> map = new HashMap<>();

    Refuted() {}

    Refuted(long wide, double wider) {
        this();
        field = this;
        meddle();
        use(field); // repeat
    }

    static void use(Object object) {}

    /** A library that the program names could call `main`, so this one hides behind an interface of the JDK. */
    @SuppressWarnings("unchecked")
    void meddle(String name, Object value) {
        ((Consumer<Object[]>) System.getProperties().get("meddler")).accept(new Object[] {this, name, value});
    }

    void meddle() { meddle("field", new Object()); }

    Object getField() { return field; }

    void setField(Object value) { field = value; }

    void secondRead() {
        use(field);
        meddle();
        use(field); // repeat
    }

    void getter() {
        use(getField());
        meddle();
        use(getField()); // repeat
    }

    void staticField() {
        use(shared);
        meddle("shared", new Object());
        use(shared); // repeat
    }

    void parameter(long before, Object given) {
        field = given;
        given = null;
        meddle();
        use(field); // repeat
    }

    void made(boolean choice) {
        field = new AbstractMap.SimpleEntry<>(choice ? "a" : "b", new Date(1L));
        meddle();
        use(field); // repeat
    }

    void literal() {
        field = "literal";
        meddle();
        use(field); // repeat
    }

    void joined(boolean choice) {
        field = choice ? new Object() : new int[1];
        meddle();
        use(field); // repeat
    }

    void localWhoseSlotIsReused(boolean choice) {
        {
            Object local;
            if (choice) field = local = new Object();
            else field = local = "other";
            use(local);
        }
        long number = choice ? 1 : 2;
        meddle();
        use(field); // repeat
    }

    void caught() {
        try {
            throw new IOException();
        } catch (IOException cause) {
            field = cause;
            meddle();
            use(field); // repeat
        }
    }

    void onlyInTheLastRound() {
        for (int round = 0; round < 50_000; round++) {
            use(field);
            if (round == 49_999) meddle();
            use(field); // repeat
        }
    }

    void selfAssignment() {
        Object old = field;
        meddle();
        field = old; // self-assignment
    }

    void selfAssignmentBySetter() {
        Object old = field;
        meddle();
        setField(old); // self-assignment
    }

    void staticSelfAssignment() {
        Object old = shared;
        meddle("shared", new Object());
        shared = old; // self-assignment
    }

    boolean selfComparison() {
        Object old = field;
        meddle();
        return old == field; // repeat, self-comparison
    }

    boolean selfEquals() {
        Object old = field;
        meddle();
        return Objects.equals(old, field); // repeat, self-comparison
    }

    boolean alwaysNull() {
        field = null;
        meddle();
        return field == null; // repeat, known-null-test
    }

    boolean neverNull() {
        if (field == null) return false;
        meddle("field", null);
        return field == null; // repeat, known-null-test
    }

    int nullDereference() {
        text = null;
        meddle("text", "text");
        return text.length(); // repeat, null-dereference
    }

    int useAfterClose() throws IOException {
        reader.close();
        meddle("reader", new StringReader("b"));
        return reader.read(); // repeat, use-after-close
    }

    void modifiedWhileIterating() {
        Iterator<String> keys = map.keySet().iterator();
        meddle("map", new HashMap<>());
        map.values().clear(); // repeat, modified-while-iterating
        keys.next();
    }

    public static void main(String[] arguments) {
        new Refuted(1, 2);
        for (int test = 0; test < 20; test++) {
            try {
                run(new Refuted(), test);
            } catch (IOException | NullPointerException | ConcurrentModificationException asFound) {
                System.out.println(test + ": " + asFound);
            }
        }
    }

    static void run(Refuted it, int test) throws IOException {
        it.reader = new StringReader("a");
        it.map.put("key", "value");
        switch (test) {
            case 0: it.secondRead(); break;
            case 1: it.getter(); break;
            case 2: it.staticField(); break;
            case 3: it.parameter(0, "given"); break;
            case 4: it.made(true); break;
            case 5: it.literal(); break;
            case 6: it.joined(true); it.joined(false); break;
            case 7: it.localWhoseSlotIsReused(true); it.localWhoseSlotIsReused(false); break;
            case 8: it.caught(); break;
            case 9: it.onlyInTheLastRound(); break;
            case 10: it.selfAssignment(); break;
            case 11: it.selfAssignmentBySetter(); break;
            case 12: it.staticSelfAssignment(); break;
            case 13: it.selfComparison(); break;
            case 14: it.selfEquals(); break;
            case 15: it.alwaysNull(); break;
            case 16: it.neverNull(); break;
            case 17: it.nullDereference(); break;
            case 18: it.useAfterClose(); break;
            default: it.modifiedWhileIterating();
        }
    }
}
