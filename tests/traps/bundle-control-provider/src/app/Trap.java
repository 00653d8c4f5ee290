import java.lang.reflect.Method;
import java.util.*;
import java.util.spi.ResourceBundleControlProvider;

public class Trap {
    static Object written = new Object(), kept = new Object();

    public static class Provider implements ResourceBundleControlProvider {
        public Provider() { written = new Object(); }
        public ResourceBundle.Control getControl(String name) { return null; }
    }

    public static class Texts extends ListResourceBundle {
        protected Object[][] getContents() { return new Object[0][]; }
    }

    public static void main(String[] args) throws Exception {
        Method load = ResourceBundle.class.getMethod("getBundle", String.class);
        Object first = written, second = kept;
        load.invoke(null, "Trap$Texts");
        Expect.differ(first, written);
        Expect.same(second, kept);
    }
}
