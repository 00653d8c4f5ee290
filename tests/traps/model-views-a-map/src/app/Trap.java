public class Trap {
    public static void main(String[] arguments) {
        Table table = new Table();
        Object key = new Object();
        table.put(key, new Object());
        Expect.meet(table.view().keys().first(), key);
    }
}
