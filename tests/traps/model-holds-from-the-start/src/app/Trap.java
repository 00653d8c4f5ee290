public class Trap {
    public static void main(String[] arguments) {
        Object item = new Object();
        Expect.meet(new Slot(item).get(), item);
        Expect.meet(new Slot().get(), new Slot().get());
    }
}
