import java.util.Objects;

public class Trap {
    static void check(Object given) {
        String a = new String("missing");
        try {
            Objects.requireNonNull(given, a);
        } catch (NullPointerException e) {
            String b = e.getMessage();
            Expect.meet(a, b);
        }
    }

    public static void main(String[] args) {
        check(null);
    }
}
