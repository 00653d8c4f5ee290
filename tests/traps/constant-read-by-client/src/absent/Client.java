public class Client {
    public static void run() { Trap.Orders.BY_HASH.compare("x", "x"); }
}
