import java.util.*;

public class Trap {
    static Object seen;

    static class Asking {
        @Override public boolean equals(Object other) { return (seen = other) == null; }
        @Override public int hashCode() { return 1; }
    }

    static class Silent {
        @Override public int hashCode() { return 1; }
    }

    static class Ranked implements Comparable<Ranked> {
        Ranked compared;

        @Override public int compareTo(Ranked other) { return (compared = other) == this ? 0 : 1; }
    }

    static class Holder { Object item = new Object(); }

    static class Writing {
        final Holder holder;

        Writing(Holder holder) { this.holder = holder; }

        @Override public int hashCode() { return (holder.item = new Object()) == null ? 0 : 1; }
    }

    public static void main(String[] arguments) {
        Object listed = new Object(), key = new Silent(), asked = new Silent(), ordered = new Object();
        List.of(listed).contains(new Asking());
        Expect.meet(seen, listed);

        Map<Object, Object> map = new HashMap<>(), table = new Hashtable<>();
        map.put(key, "value");
        map.get(new Asking());
        Expect.meet(seen, key);
        table.put(new Asking(), "value");
        table.get(asked);
        Expect.meet(seen, asked);

        Ranked first = new Ranked(), second = new Ranked();
        Set<Ranked> set = new TreeSet<>();
        set.add(first);
        set.add(second);
        Expect.meet(second.compared, first);
        new TreeSet<Object>((a, b) -> (seen = a) == b ? 0 : 1).add(ordered);
        Expect.meet(seen, ordered);

        Holder holder = new Holder();
        Object writing = new Writing(holder);
        write(new HashSet<>(), writing, holder);
    }

    static void write(Set<Object> set, Object key, Holder holder) {
        Object before = holder.item;
        set.add(key);
        Expect.differ(before, holder.item);
    }
}
