import java.util.*;

public class Trap {
    static Object compared, hashed, untouched;
    static class Crowded implements Comparable<Crowded> {
        @Override public int hashCode() { return "k".hashCode(); }
        @Override public int compareTo(Crowded other) { compared = new Object(); return 0; }
    }
    static class Key {}
    static class Loud extends Key { @Override public int hashCode() { hashed = new Object(); return 0; } }
    static class Printed { @Override public String toString() { untouched = new Object(); return ""; } }

    public static void main(String[] args) {
        Map<Object, Object> map = new HashMap<>(64);
        for (int count = 0; count < 8; count++) map.put(new Crowded(), "");
        Object a = compared, c = untouched;
        map.put("k", "");
        Object b = compared, d = untouched;
        Expect.differ(a, b);
        Expect.same(c, d);
        look(map, new Loud());
        Key key = new Loud();
        Object inList = List.of(key);
        a = hashed; map.get(inList); b = hashed;
        Expect.differ(a, b);
    }

    static void look(Map<Object, Object> given, Key key) {
        Object a = hashed, c = untouched;
        new HashSet<Key>().contains(key);
        Object b = hashed, d = untouched;
        Expect.differ(a, b);
        Expect.same(c, d);
    }
}
