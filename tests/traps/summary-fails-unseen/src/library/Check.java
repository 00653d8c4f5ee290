public class Check implements Runnable {
    public int count;

    public void run() {
        if (count == 0) {
            Reporter.report();
            throw new IllegalStateException();
        }
    }

    public static void quietly(Runnable task) {
        try {
            task.run();
        } catch (IllegalStateException ignored) {
        }
    }
}
