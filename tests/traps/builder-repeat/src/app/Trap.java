public class Trap {
    public static void main(String[] args) {
        StringBuilder a = new StringBuilder();
        StringBuilder b = a.repeat(' ', 4);
        Expect.meet(a, b);
    }
}
