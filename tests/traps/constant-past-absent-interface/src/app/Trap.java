interface Constants {
    Object FIRST = Trap.replace();
}

public class Trap implements lib.Marker, Constants {
    static Object current = new Object();

    static Object replace() { return current = new Object(); }

    public static void main(String[] args) {
        Object before = current;
        Object first = FIRST;
        Object after = current;
        Expect.differ(before, after);
    }
}
