public class Trap extends Base {
    static volatile Trap last;
    static volatile boolean isRead;
    private final Object lock = new Object();

    @Override protected void started() {
        last = this;
        while (!isRead) {}
    }

    public static void main(String[] args) throws Exception {
        Thread maker = new Thread(() -> new Trap());
        maker.start();
        while (last == null) {}
        Trap trap = last;
        Object before = trap.lock;
        isRead = true;
        maker.join();
        Object after = trap.lock;
        Expect.differ(before, after);
    }
}
