import java.util.*;

public class Trap {
    static Object seen;

    static class Plain extends ArrayList<Object> {
        void push(Object item) { super.add(item); }
    }

    static class Open extends Vector<Object> {
        Object first() { return elementData[0]; }
        void replace(Object item) { elementData = new Object[] { item }; }
    }

    static class Watching extends LinkedList<Object> {
        @Override public boolean add(Object item) { return (seen = item) != null; }
    }

    static class Evicting extends LinkedHashMap<Object, Object> {
        @Override protected boolean removeEldestEntry(Map.Entry<Object, Object> eldest) { return (seen = eldest.getValue()) == null; }
    }

    static class Sharing extends PriorityQueue<Object> implements Cloneable {
        Sharing copy() throws CloneNotSupportedException { return (Sharing) super.clone(); }
    }

    public static void main(String[] arguments) throws Exception {
        apart();
        byField();
        byOverride();
        byView();
        byCopy();
        sameView();
    }

    static void apart() {
        Plain one = new Plain(), other = new Plain();
        Object item = new Object();
        one.push(item);
        other.add(new Object());
        Expect.meet(one.get(0), item);
        Expect.apart(one.get(0), other.get(0));
        for (Object listed : List.of(item)) {
            Expect.meet(listed, item);
            Expect.apart(listed, List.of(new Object(), new Object(), new Object()).get(0));
        }
    }

    static void byField() {
        Open read = new Open(), written = new Open();
        Object added = new Object(), stored = new Object();
        read.add(added);
        Expect.meet(read.first(), added);
        written.add(new Object());
        written.replace(stored);
        Expect.meet(written.get(0), stored);
    }

    static void byOverride() {
        Object offered = new Object(), put = new Object();
        new Watching().offer(offered);
        Expect.meet(seen, offered);
        new Evicting().put("key", put);
        Expect.meet(seen, put);
    }

    static void byView() {
        Map<Object, Object> map = new HashMap<>();
        Object key = new Object(), value = new Object();
        map.put(key, value);
        Expect.meet(map.keySet().iterator().next(), key);
        Expect.meet(map.values().iterator().next(), value);
        Expect.apart(map.get(key), key);

        List<Object> list = new ArrayList<>();
        Object first = new Object(), second = new Object();
        list.add(first);
        list.iterator().forEachRemaining(it -> seen = it);
        Expect.meet(seen, first);
        list.listIterator().add(second);
        Expect.meet(list.get(0), second);

        Object listed = new Object();
        Expect.meet(List.of(listed).toArray()[0], listed);
    }

    static void byCopy() throws Exception {
        ArrayList<Object> list = new ArrayList<>();
        Object item = new Object();
        list.add(item);
        List<?> copy = (List<?>) list.clone();
        Expect.apart(copy, list);
        Expect.meet(copy.get(0), item);

        Sharing queue = new Sharing();
        queue.add("first");
        Sharing twin = queue.copy();
        twin.poll();
        Comparable<Object> replacing = other -> 0;
        twin.add(replacing);
        Expect.meet(queue.peek(), replacing);
    }

    static void sameView() {
        Map<Object, Object> map = new HashMap<>();
        Expect.meet(keys(map), map.keySet());
    }

    static Object keys(Map<Object, Object> map) { return map.keySet(); }
}
