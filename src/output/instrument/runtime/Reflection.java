package mustalias.runtime;

import static mustalias.runtime.Recorder.quoted;

import java.lang.invoke.MethodType;
import java.lang.ref.WeakReference;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.util.concurrent.ConcurrentHashMap;

/**
 * What the copy calls around its reflective calls, as models/recorded.txt lists. The last argument is
 * always the call's number. An argument that the call itself will refuse, such as null, records nothing.
 */
public final class Reflection {
    private static final ConcurrentHashMap<String, String> recorded = new ConcurrentHashMap<>();
    /** What each call has reached lately, so that a busy one need not be described each time. */
    private static final WeakReference<?>[][] recent = new WeakReference<?>[Integer.parseInt("@calls@")][];
    private static final boolean[] hasRun = new boolean[recent.length];
    private static final int RECENT_PER_CALL = 256;

    private Reflection() {}

    static void prepare() {}

    /** A class or a member. */
    public static void reached(Object target, int call) {
        if (!(target instanceof Class || target instanceof Member)) return;
        WeakReference<?>[] known = recent[call];
        if (known == null) known = recent[call] = new WeakReference<?>[RECENT_PER_CALL];
        WeakReference<?> entry = known[slotOf(target)];
        if (entry != null && target.equals(entry.get())) return;

        if (target instanceof Field) {
            field(((Field) target).getDeclaringClass(), ((Field) target).getName(), call);
        } else if (target instanceof Executable) {
            Executable method = (Executable) target;
            String name = method instanceof Constructor ? "<init>" : method.getName();
            method(method.getDeclaringClass(), name, method.getParameterTypes(), call);
        } else if (target instanceof Class) {
            record("class", quoted(((Class<?>) target).getName()), call);
        }
        known[slotOf(target)] = new WeakReference<>(target);
    }

    /** A method whose targets only the library sees. */
    public static void called(int call) {
        if (hasRun[call]) return;
        Recorder.write("{\"reached\":[" + call + ",\"called\"]}");
        hasRun[call] = true;
    }

    /** The class's initialiser may run and throw, and then the call has no result to record. */
    public static void named(Object name, int call) {
        if (name instanceof String) record("name", quoted((String) name), call);
    }

    public static void invoked(Object method, Object receiver, Object arguments, int call) {
        reached(method, call);
        // The method may be one of reflection's own.
        if (method == null) return;
        Class<?> owner = ((Method) method).getDeclaringClass();
        if (owner != Class.class && !Member.class.isAssignableFrom(owner)) return;
        String name = ((Method) method).getName();
        Object[] given = arguments == null ? new Object[0] : (Object[]) arguments;
        if (owner == Class.class) {
            if (name.equals("newInstance")) instantiated(receiver, call);
            if (name.equals("forName")) for (Object argument : given) named(argument, call);
        } else if (name.equals("invoke") && receiver instanceof Method && given.length == 2) {
            invoked(receiver, given[0], given[1] instanceof Object[] ? given[1] : null, call);
        } else if (name.equals("newInstance") || owner == Field.class && takesObject((Method) method)) {
            reached(receiver, call);
        }
    }

    private static boolean takesObject(Method method) {
        return method.getParameterCount() > 0 && method.getParameterTypes()[0] == Object.class;
    }

    /** By the constructor without parameters. */
    public static void instantiated(Object type, int call) {
        if (type instanceof Class) method((Class<?>) type, "<init>", new Class<?>[0], call);
    }

    /** An object whose class the library has chosen by name. */
    public static void made(Object object, int call) {
        if (object != null) reached(object.getClass(), call);
    }

    /** One interface, or an array of them. */
    public static void proxied(Object interfaces, int call) {
        Class<?>[] all = interfaces instanceof Class ? new Class<?>[] {(Class<?>) interfaces} : (Class<?>[]) interfaces;
        record("proxy", names(all), call);
    }

    public static void foundConstructor(Object type, Object methodType, int call) {
        method((Class<?>) type, "<init>", ((MethodType) methodType).parameterArray(), call);
    }

    public static void bound(Object receiver, Object name, Object methodType, int call) {
        foundMethod(receiver.getClass(), name, methodType, call);
    }

    public static void foundMethod(Object type, Object name, Object methodType, int call) {
        Class<?>[] parameters = ((MethodType) methodType).parameterArray();
        method(declaring((Class<?>) type, (String) name, parameters), (String) name, parameters, call);
    }

    public static void foundField(Object type, Object name, int call) {
        Class<?> owner = declaringField((Class<?>) type, (String) name);
        field(owner == null ? (Class<?>) type : owner, (String) name, call);
    }

    private static Class<?> declaring(Class<?> type, String name, Class<?>[] parameters) {
        for (Class<?> owner = type; owner != null; owner = owner.getSuperclass()) {
            try {
                return owner.getDeclaredMethod(name, parameters).getDeclaringClass();
            } catch (NoSuchMethodException | SecurityException | LinkageError notHere) {
                // A superclass or an interface may have it.
            }
        }
        try {
            return type.getMethod(name, parameters).getDeclaringClass();
        } catch (NoSuchMethodException | SecurityException | LinkageError unknown) {
            return type;
        }
    }

    /** In the order in which a JVM searches. */
    private static Class<?> declaringField(Class<?> type, String name) {
        if (type == null) return null;
        try {
            return type.getDeclaredField(name).getDeclaringClass();
        } catch (NoSuchFieldException | SecurityException | LinkageError notHere) {
            for (Class<?> above : type.getInterfaces()) {
                Class<?> owner = declaringField(above, name);
                if (owner != null) return owner;
            }
            return declaringField(type.getSuperclass(), name);
        }
    }

    private static void method(Class<?> owner, String name, Class<?>[] parameters, int call) {
        if (name.equals("<init>")) record("class", quoted(owner.getName()), call);
        record("method", member(owner, name) + ",\"parameters\":" + names(parameters) + "}", call);
    }

    private static void field(Class<?> owner, String name, int call) {
        record("field", member(owner, name) + "}", call);
    }

    private static String member(Class<?> owner, String name) {
        return "{\"class\":" + quoted(owner.getName()) + ",\"name\":" + quoted(name);
    }

    private static String names(Class<?>[] types) {
        StringBuilder names = new StringBuilder();
        for (Class<?> type : types) names.append(names.length() == 0 ? "" : ",").append(quoted(type.getTypeName()));
        return "[" + names + "]";
    }

    private static void record(String kind, String target, int call) {
        String event = "{\"reached\":[" + call + ",{\"" + kind + "\":" + target + "}]}";
        if (recorded.containsKey(event)) return;
        Recorder.write(event);
        recorded.put(event, event);
    }

    /** By name: asking for an identity hash would change those that the program's objects get. */
    private static int slotOf(Object target) {
        return (target instanceof Class ? ((Class<?>) target).getName() : target).hashCode() & RECENT_PER_CALL - 1;
    }
}
