public class Trap {
    public static void main(String[] arguments) {
        Object text = arguments.length + " arguments";
        Expect.meet(Texts.of(new Object[] {text})[0], text);
    }
}
