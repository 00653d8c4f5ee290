import java.beans.XMLDecoder;
import java.io.ByteArrayInputStream;

public class Trap {
    public Object value = new Object();

    public static void main(String[] args) {
        Trap trap = new Trap();
        String xml = "<java><void property='owner'><field name='value'><string>x</string></field></void><null/></java>";
        Object before = trap.value;
        new XMLDecoder(new ByteArrayInputStream(xml.getBytes()), trap).readObject();
        Object after = trap.value;
        Expect.differ(before, after);
    }
}
