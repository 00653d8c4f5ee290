import java.util.*; import java.util.function.*; import java.io.*; import java.lang.invoke.*; import java.lang.reflect.*;
public class Trap {
    static Object slot = new Object();
    static class Watching extends Properties {
        Watching(Properties p) { putAll(p); }
        public String getProperty(String key) { slot = new Object(); return super.getProperty(key); }
    }
    public static void main(String[] args) {
        System.setProperties(new Watching(System.getProperties()));
        Object a = slot;
        Runnable r = () -> {};
        Object b = slot;
        Expect.differ(a, b);
    }
}
