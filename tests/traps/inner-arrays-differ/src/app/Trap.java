public class Trap {
    public static void main(String[] args) {
        Object[][] rows = new Object[2][2];
        Object[] first = rows[0], second = rows[1];
        if (first == null || second == null || first == second) return;
        Object stored = new Object();
        first[args.length] = stored;
        Object loaded = first[0];
        Expect.meet(stored, loaded);
    }
}
