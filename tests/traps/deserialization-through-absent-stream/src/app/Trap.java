import java.io.*;

public class Trap {
    static Object current;

    static class Item implements Serializable {
        private void readObject(ObjectInputStream in) { current = this; }
    }

    public static void main(String[] args) throws Exception {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        new ObjectOutputStream(bytes).writeObject(new Item());
        lib.CheckedInput in = new lib.CheckedInput(new ByteArrayInputStream(bytes.toByteArray()));
        Object before = current;
        in.readObject();
        Object after = current;
        Expect.differ(before, after);
    }
}
