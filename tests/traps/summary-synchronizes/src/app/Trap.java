public class Trap {
    static Object slot = new Object();

    public static void main(String[] args) {
        Gate gate = new Gate();
        new Thread(() -> {
            while (!gate.isReached) {}
            slot = new Object();
            gate.isOpen = true;
        }).start();
        Object before = slot;
        gate.pass();
        Object after = slot;
        Expect.differ(before, after);
    }
}
