public class Base {
    public static volatile Base last;
    public static volatile boolean isRead;

    public Base() {
        last = this;
        while (!isRead) {}
    }
}
