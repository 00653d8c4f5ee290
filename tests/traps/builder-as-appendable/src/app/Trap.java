public class Trap {
    public static void main(String[] args) throws Exception {
        Appendable a = new StringBuilder();
        Appendable b = a.append("x");
        Expect.meet(a, b);
    }
}
