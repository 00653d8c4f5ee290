public class Trap extends Base {
    private final Object lock = new Object();

    static class Table extends java.util.AbstractMap<String, String> {
        private final Object lock = new Object();

        public java.util.Set<Entry<String, String>> entrySet() {
            Object before = lock;
            synchronized (before) {
                Object after = lock;
                Expect.same(before, after);
            }
            return null;
        }
    }

    public static void main(String[] args) throws Exception {
        new Table().entrySet();
        Thread maker = new Thread(() -> new Trap());
        maker.start();
        while (last == null) {}
        Trap trap = (Trap) last;
        Object before = trap.lock;
        isRead = true;
        maker.join();
        Object after = trap.lock;
        Expect.differ(before, after);
    }
}
