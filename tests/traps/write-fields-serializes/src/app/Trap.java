import java.util.*; import java.util.function.*; import java.io.*; import java.lang.invoke.*; import java.lang.reflect.*;
public class Trap implements Serializable {
    static Object slot = new Object();
    Object part;
    static class Part implements Serializable { private void writeObject(ObjectOutputStream out) { slot = new Object(); } }
    private void writeObject(ObjectOutputStream out) throws IOException {
        out.putFields().put("part", new Part());
        Object a = slot;
        out.writeFields();
        Object b = slot;
        Expect.differ(a, b);
    }
    public static void main(String[] args) throws Exception { new ObjectOutputStream(new ByteArrayOutputStream()).writeObject(new Trap()); }
}
