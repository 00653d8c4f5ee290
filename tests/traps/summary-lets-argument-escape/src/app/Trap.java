public class Trap {
    public static void main(String[] args) {
        Object put = new Object(), shown = new Object();
        Shelf.put(put);
        Shelf.isNull(shown);
        Object taken = Shelf.take();
        Expect.meet(put, taken);
        Expect.apart(shown, taken);
    }
}
