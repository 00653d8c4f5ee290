public class Shelf {
    private static Object kept;

    public static void put(Object item) { kept = item; }
    public static Object take() { return kept; }
    public static boolean isNull(Object item) { return item == null; }
}
