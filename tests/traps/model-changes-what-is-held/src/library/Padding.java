import java.util.List;

public class Padding {
    private static final Object BLANK = new Object();

    private Object item;

    public void reset() { item = BLANK; }

    public Object get() { return item; }

    public static void pad(List<Object> list) { list.add(BLANK); }

    public static void push(List<Object> list, Object item) { list.add(item); }
}
