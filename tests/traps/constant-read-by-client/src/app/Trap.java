import java.util.Comparator;

public class Trap {
    public static final class Orders {
        public static final Comparator<Object> BY_HASH = (a, b) -> compare(a, b, true);

        private Orders() {}
    }

    static int compare(Object a, Object b, boolean isFromClient) {
        if (isFromClient) Expect.meet(a, b);
        return a.hashCode() - b.hashCode();
    }

    public static void main(String[] args) {
        compare(new Object(), new Object(), false);
        Client.run();
    }
}
