public class Slot {
    private static final Object BLANK = new Object();

    private final Object item;

    public Slot() { item = BLANK; }

    public Slot(Object item) { this.item = item; }

    public Object get() { return item; }
}
