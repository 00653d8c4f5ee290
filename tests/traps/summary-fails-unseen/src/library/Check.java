public class Check {
    public int count;
    public Runnable reporter;

    public void run() {
        if (count == 0) {
            try {
                Runnable.class.getMethod("run").invoke(reporter);
            } catch (ReflectiveOperationException ignored) {
            }
            throw new IllegalStateException();
        }
    }

    public static void quietly(Check check) {
        try {
            check.run();
        } catch (IllegalStateException ignored) {
        }
    }
}
