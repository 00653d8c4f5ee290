public class Trap extends shop.Middle {
    Object mine = new Object();

    Object get() { return mine; }

    public static void main(String[] args) {
        Trap trap = new Trap();
        Object got = trap.fetch();
        Object mine = trap.mine;
        Expect.differ(got, mine);
    }
}
