public class Trap {
    public static void main(String[] args) {
        Object kept = new Object();
        Object local = kept;
        local = new Object();
        Expect.apart(local, kept);
        if (args.length == 0) local = kept;
        Expect.meet(local, kept);
    }
}
