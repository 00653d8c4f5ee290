import java.io.*;
import java.lang.annotation.*;
import java.lang.reflect.Method;
import java.util.*;
import java.util.function.Supplier;

/** Prints what a careless rewriting would change. */
public class Behaviour implements Serializable {
    @Target(ElementType.TYPE_USE)
    @Retention(RetentionPolicy.RUNTIME)
    @interface Marked { String[] value() default {}; }

    interface Greeter {
        Object FIRST = note("Greeter");
        default String greet(Behaviour it) { return new StringBuilder().append(it.next).append(it.next).toString(); }
    }

    static class Late {
        static Object value = note("Late");
    }

    static class Base {
        Base(Object first, long wide, Object second) { note(first == second); }
    }

    class Inner extends Base {
        Object self = this;

        Inner(Behaviour it, int kind) {
            super(it.next, kind, kind > 0 ? it.next : new Base(it.next, 0, it.next));
            note(self == this);
        }
    }

    Behaviour next;

    static Object note(Object what) {
        System.out.println(what);
        return what;
    }

    int counted;

    Behaviour countingGetter() {
        counted++;
        return next;
    }

    int switches(int dense, int sparse) {
        Object first = next;
        switch (dense) { case 0: case 1: first = next; break; case 2: return 2; case 3: note(next == null); }
        switch (sparse) { case -9: return 1; case 1000: note(next == null); default: return first == null ? 3 : 4; }
    }

    static void loopAtTheStart(Behaviour it, double rounds) {
        do {
            Object first = it.next, second = it.next;
            note(first != null && second != null);
        } while (--rounds > 0);
    }

    /** javac keeps the unconstructed object in locals around the `try`. */
    Object unconstructedInLocals(int kind) {
        Base made = new Base(switch (kind) {
            default -> {
                try {
                    yield new int[10 / kind];
                } catch (ArithmeticException cause) {
                    yield next;
                }
            }
        }, 1, next);
        Object[] box = {made};
        return box[0].getClass();
    }

    synchronized Object annotated() {
        @Marked({"a", "b"}) Object first = next;
        try {
            synchronized (this) {
                return (@Marked Serializable) next instanceof @Marked Behaviour ? new @Marked Object[] {first}.length : 0;
            }
        } finally {
            note(next == first);
        }
    }

    static void fails(Supplier<Object> code) {
        try {
            code.get();
        } catch (RuntimeException cause) {
            cause.printStackTrace(System.out);
        }
    }

    public static void main(String[] arguments) throws Exception {
        Behaviour it = new Behaviour();
        note(new Greeter() {}.greet(it));
        note(Late.value == Late.value);
        it.new Inner(it, 0);
        it.new Inner(it, 1);
        for (int kind = 0; kind < 4; kind++) note(it.switches(kind, kind * 1000) + " " + it.unconstructedInLocals(kind));
        loopAtTheStart(it, 2);
        note(it.annotated());
        note((it.countingGetter() == it.countingGetter()) + " " + it.counted);
        fails(() -> it.next == null
                ? it.next.next
                : null);
        Method[] methods = new Method[1];
        fails(() -> {
            try {
                return methods[0].invoke(it, it.next, it.next);
            } catch (ReflectiveOperationException cause) {
                return cause;
            }
        });
        note(ObjectStreamClass.lookup(Behaviour.class).getSerialVersionUID());
        for (Class<?> type : List.of(Behaviour.class, Greeter.class, Inner.class)) {
            note(new TreeSet<>(Arrays.stream(type.getDeclaredMethods()).map(Object::toString).toList()));
            note(Arrays.toString(type.getDeclaredFields()));
        }
    }
}
