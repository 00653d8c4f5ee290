public class Reporter {
    public static void report() { Trap.slot = new Object(); }
}
