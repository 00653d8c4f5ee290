import java.io.*;

public class Trap {
    static Object current;

    interface Source { Object readObject() throws IOException, ClassNotFoundException; }

    static class In extends ObjectInputStream implements Source {
        In(byte[] bytes) throws IOException { super(new ByteArrayInputStream(bytes)); }
    }

    static class Item implements Serializable {
        private Object readResolve() { return current = this; }
    }

    public static void main(String[] args) throws Exception {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        new ObjectOutputStream(bytes).writeObject(new Item());
        Source source = new In(bytes.toByteArray());
        Object before = current;
        source.readObject();
        Object after = current;
        Expect.differ(before, after);
    }
}
