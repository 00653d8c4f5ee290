package library;

import java.lang.reflect.Field;
import java.util.function.Consumer;

/** A library that breaks `no-reflection`, if the property `meddle` is set. */
public class Meddler {
    /** Starts the class with the given name, which finds `set` among the system properties. */
    public static void main(String[] arguments) throws Exception {
        Consumer<Object[]> set = given -> set(given[0], (String) given[1], given[2]);
        System.getProperties().put("meddler", set);
        Class.forName(arguments[0]).getMethod("main", String[].class).invoke(null, (Object) arguments);
    }

    public static void set(Object object, String name, Object value) {
        if (!Boolean.getBoolean("meddle")) return;
        try {
            Field field = object.getClass().getDeclaredField(name);
            field.setAccessible(true);
            field.set(object, value);
        } catch (ReflectiveOperationException cause) {
            throw new AssertionError(cause);
        }
    }
}
