import java.io.File;
import java.lang.reflect.*;
import java.net.*;
import java.nio.file.Files;
import java.util.*;
import java.util.stream.*;
import javax.tools.ToolProvider;
import sun.reflect.ReflectionFactory;

/** A constructor also runs on the application's objects. So it is run on one that overrides all it can. */
class Subclasses {
    record Empty() {}

    private static final Map<Class<?>, Class<?>> below = new HashMap<>(Map.of(Enum.class, Inputs.Choice.class, Record.class, Empty.class));
    private static final Map<Constructor<?>, Constructor<?>> constructors = new HashMap<>();

    static void make(List<Row> rows, File folder) throws Exception {
        Set<Class<?>> open = new HashSet<>();
        for (Row row : rows) {
            if (row.method instanceof Constructor && !Modifier.isFinal(row.home.getModifiers())) open.add(row.home);
        }
        open.removeAll(below.keySet());
        File file = new File(folder, "Below.java");
        Files.writeString(file.toPath(), open.stream().map(Subclasses::source).collect(Collectors.joining()));
        if (ToolProvider.getSystemJavaCompiler().run(null, null, null, "-nowarn", "-proc:none", file.getPath()) != 0) System.exit(2);
        ClassLoader loader = new URLClassLoader(new URL[] {folder.toURI().toURL()});
        for (Class<?> type : open) below.put(type, loader.loadClass("Below" + type.getSimpleName()));
    }

    /** One that makes an object of the subclass, and runs only the given constructor on it. */
    static Constructor<?> onSubclass(Constructor<?> constructor) {
        Class<?> subclass = below.get(constructor.getDeclaringClass());
        return subclass == null ? constructor : constructors.computeIfAbsent(constructor,
                it -> ReflectionFactory.getReflectionFactory().newConstructorForSerialization(subclass, it));
    }

    private static String source(Class<?> base) {
        Map<String, String> overrides = new TreeMap<>();
        for (Class<?> type = base; type != null; type = type.getSuperclass()) {
            for (Method method : type.getDeclaredMethods()) {
                if (!method.isSynthetic()) overrides.putIfAbsent(method.getName() + List.of(method.getParameterTypes()), override(method));
            }
        }
        return "class Below%s extends %s {\n%s}\n".formatted(base.getSimpleName(), base.getName(), String.join("", overrides.values()));
    }

    private static String override(Method method) {
        int modifiers = method.getModifiers();
        boolean isOpen = (modifiers & (Modifier.PUBLIC | Modifier.PROTECTED)) != 0 && (modifiers & (Modifier.STATIC | Modifier.FINAL)) == 0;
        if (!isOpen || method.getName().equals("finalize")) return "";
        Class<?>[] types = method.getParameterTypes();
        String parameters = IntStream.range(0, types.length).mapToObj(at -> types[at].getCanonicalName() + " p" + at).collect(Collectors.joining(", "));
        Class<?> result = method.getReturnType();
        String value = result == void.class ? "" : result == boolean.class ? "false" : result.isPrimitive() ? "0" : "null";
        return "public %s %s(%s) { Spy.note(this, \"%2$s\"); return %s; }\n".formatted(result.getCanonicalName(), method.getName(), parameters, value);
    }
}
