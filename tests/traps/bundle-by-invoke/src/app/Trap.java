import java.lang.reflect.Method;
import java.util.*;

public class Trap {
    static Object written = new Object(), kept = new Object();

    public static class Texts extends ListResourceBundle {
        public Texts() { written = new Object(); }
        protected Object[][] getContents() { return new Object[0][]; }
    }

    public static void main(String[] args) throws Exception {
        Method load = ResourceBundle.class.getMethod("getBundle", String.class, Locale.class, ClassLoader.class);
        Object[] given = {"Trap$Texts", Locale.ROOT, Trap.class.getClassLoader()};
        Object first = written, second = kept;
        load.invoke(null, given);
        Expect.differ(first, written);
        Expect.same(second, kept);
    }
}
