public class Trap {
    @SuppressWarnings("removal")
    public static void main(String[] args) {
        Integer a = new Integer(1000);
        Object b = a.describeConstable().get();
        Expect.meet(a, b);
    }
}
