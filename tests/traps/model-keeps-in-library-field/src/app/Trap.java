public class Trap {
    public static void main(String[] args) {
        Registry registry = new Registry();
        registry.remember("first");
        Object a = registry.last;
        registry.remember("second");
        Object b = registry.last;
        Expect.differ(a, b);
    }
}
