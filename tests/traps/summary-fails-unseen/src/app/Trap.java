public class Trap {
    public static Object slot = new Object();

    public static void main(String[] args) {
        Check check = new Check();
        Object first = slot;
        Check.quietly(check);
        Object second = slot;
        Expect.differ(first, second);
        try {
            check.run();
        } catch (IllegalStateException expected) {
            Object third = slot;
            Expect.differ(second, third);
        }
    }
}
