import java.io.*;
import java.lang.reflect.*;
public class Trap {
    interface Service { void run(); }
    static class Plain implements Service { public void run() {} }
    static class Handler implements InvocationHandler, Serializable {
        static final long serialVersionUID = 1;
        public Object invoke(Object proxy, Method method, Object[] arguments) { field = new Object(); return null; }
    }
    static final String SAVED = "rO0ABXN9AAAAAQAMVHJhcCRTZXJ2aWNleHIAF2phdmEubGFuZy5yZWZsZWN0LlByb3h54SfaIMwQQ8sCAAFMAAFodAAlTGphdmEvbGFuZy9yZWZsZWN0L0ludm9jYXRpb25IYW5kbGVyO3hwc3IADFRyYXAkSGFuZGxlcgAAAAAAAAABAgAAeHA=";
    static Object field = new Object();
    static void test(Service service) {
        Object a = field;
        service.run();
        Object b = field;
        Expect.differ(a, b);
    }
    public static void main(String[] args) throws Exception {
        test(new Plain());
        test((Service) new ObjectInputStream(new ByteArrayInputStream(java.util.Base64.getDecoder().decode(SAVED))).readObject());
    }
}
