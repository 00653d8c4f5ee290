import static java.lang.invoke.MethodType.methodType;

import java.io.*;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.*;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;

/** Each marked line reaches what its comment lists, and no other line reaches anything. */
public class Reflects {
    public static class Base {
        public volatile Object inherited;
        public void run(int count, String[] names) {}
    }

    public static class Plugin extends Base implements Serializable {
        public long number;
        public Object lookedUpOnly;
        public Plugin() {}
        public Plugin(double size) {}
        public static void fail() { throw new IllegalStateException(); }
    }

    static class Broken {
        static { Plugin.fail(); }
    }

    @SuppressWarnings("deprecation")
    public static void main(String[] arguments) throws Exception {
        ClassLoader loader = Reflects.class.getClassLoader();
        Class<?> type = Class.forName("Reflects$Plugin"); // Reflects$Plugin
        loader.loadClass("java.util.Date"); // java.util.Date
        Object plugin = type.newInstance(); // Reflects$Plugin Reflects$Plugin.<init>()
        type.getConstructor(double.class).newInstance(1.0); // Reflects$Plugin Reflects$Plugin.<init>(double)
        Method run = type.getMethod("run", int.class, String[].class);
        run.invoke(plugin, 1, null); // Reflects$Base.run(int,java.lang.String[])
        type.getField("lookedUpOnly").getName();
        for (String name : new String[] {"number", "inherited", "number"}) {
            type.getField(name).get(plugin); // Reflects$Base.inherited Reflects$Plugin.number
        }
        Field number = type.getField("number");
        number.setLong(plugin, 2); // Reflects$Plugin.number
        Method get = Field.class.getMethod("get", Object.class);
        get.invoke(number, plugin); // java.lang.reflect.Field.get(java.lang.Object) Reflects$Plugin.number
        try {
            type.getMethod("fail").invoke(null); // Reflects$Plugin.fail()
        } catch (InvocationTargetException expected) {}
        try {
            Class.forName("Reflects$Broken"); // Reflects$Broken
        } catch (ExceptionInInitializerError expected) {}
        try {
            Class.forName("Absent");
        } catch (ClassNotFoundException expected) {}

        MethodHandles.Lookup lookup = MethodHandles.lookup();
        lookup.findVirtual(type, "run", methodType(void.class, int.class, String[].class)); // Reflects$Base.run(int,java.lang.String[])
        lookup.findConstructor(type, methodType(void.class)); // Reflects$Plugin Reflects$Plugin.<init>()
        lookup.bind("text", "length", methodType(int.class)); // java.lang.String.length()
        lookup.findVarHandle(type, "inherited", Object.class); // Reflects$Base.inherited
        lookup.unreflectSetter(number); // Reflects$Plugin.number
        AtomicReferenceFieldUpdater.newUpdater(Base.class, Object.class, "inherited"); // Reflects$Base.inherited
        Class<?>[] interfaces = {Runnable.class, Closeable.class};
        Proxy.newProxyInstance(loader, interfaces, (proxy, method, given) -> null); // java.lang.Runnable&java.io.Closeable

        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        new ObjectOutputStream(bytes).writeObject(plugin); // unseen
        new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject(); // Reflects$Plugin
    }
}
