import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.*;
import java.util.concurrent.atomic.AtomicReference;

/** Traps for the library's summaries. `main` runs every case, so that a JVM can confirm the marks. */
public class SummaryCases {
    static class Box {
        Object current = new Object();
        final List<Object> items = new ArrayList<>(), either;
        final Map<Object, Object> map = new HashMap<>();
        Box(boolean isNoisy) { either = isNoisy ? new NoisyList(this) : new ArrayList<>(); }
        void next() { current = new Object(); }
    }
    static class NoisyList extends ArrayList<Object> {
        final Box box;
        NoisyList(Box box) { this.box = box; }
        @Override public boolean add(Object o) { box.next(); return super.add(o); }
    }
    static class NoisyEquals {
        Box box;
        @Override public boolean equals(Object other) { box.next(); return false; }
        @Override public int hashCode() { return 1; }
    }
    static class NoisyText {
        Box box;
        @Override public String toString() { box.next(); return ""; }
    }
    static class Colliding implements Comparable<Colliding> {
        Box box;
        Colliding(Box box) { this.box = box; }
        @Override public int hashCode() { return 1; }
        public int compareTo(Colliding other) { box.next(); return 0; }
    }
    static class Order implements Comparator<Object> {
        Box box;
        public int compare(Object a, Object b) { box.next(); return 1; }
    }
    static class Evicting extends LinkedHashMap<Object, Object> {
        Box box;
        @Override protected boolean removeEldestEntry(Map.Entry<Object, Object> eldest) { box.next(); return false; }
    }
    static class Throwing {
        Box box;
        @Override public int hashCode() { box.next(); throw new IllegalStateException(); }
    }
    static class QuietKey { @Override public int hashCode() { return 2; } }
    static class Keeper { Object kept; @Override public boolean equals(Object other) { kept = other; return false; } }
    enum Colour { RED }

    static Box box() { return new Box(false); }
    static Order order(Box b) { Order o = new Order(); o.box = b; return o; }

    public static void quietKey() { Box b = box(); Object a = b.current; b.map.get(new QuietKey()); Expect.same(a, b.current); }
    public static void stringKey() { Box b = box(); Object a = b.current; b.map.containsKey("k"); Expect.same(a, b.current); }
    public static void finalList() { Box b = box(); Object a = b.current; b.items.add(a); for (Object o : b.items) Expect.use(o); Expect.same(a, b.current); }

    public static void subclassInAFinalField() { Box b = new Box(true); Object a = b.current; b.either.add(a); Expect.differ(a, b.current); }
    public static void subclassHook() { Box b = box(); Evicting m = new Evicting(); m.box = b; Object a = b.current; m.put("k", "v"); Expect.differ(a, b.current); }
    public static void heldElement() { Box b = box(); NoisyText t = new NoisyText(); t.box = b; List<Object> l = new ArrayList<>(); l.add(t); Object a = b.current; l.toString(); Expect.differ(a, b.current); }
    public static void heldEquals() { Box b = box(); NoisyEquals e = new NoisyEquals(); e.box = b; List<Object> l = new LinkedList<>(), m = new ArrayList<>(); l.add(e); m.add("x"); Object a = b.current; l.equals(m); Expect.differ(a, b.current); }
    public static void argumentEquals() { Box b = box(); NoisyEquals e = new NoisyEquals(); e.box = b; b.items.add("x"); Object a = b.current; b.items.contains(e); Expect.differ(a, b.current); }
    public static void treeBin() { Box b = box(); Map<Object, Object> m = new HashMap<>(256); for (int i = 0; i < 8; i++) m.put(new Colliding(b), ""); Object a = b.current; m.put("\1", ""); Expect.differ(a, b.current); }
    public static void comparator() { Box b = box(); Map<String, Object> m = new TreeMap<>(order(b)); m.put("j", ""); Object a = b.current; m.get("k"); Expect.differ(a, b.current); }
    public static void lambdaComparator() { Box b = box(); Queue<Object> q = new PriorityQueue<>((x, y) -> { b.next(); return 0; }); q.add("j"); Object a = b.current; q.add("k"); Expect.differ(a, b.current); }
    public static void reversedComparator() { Box b = box(); Set<Object> s = new TreeSet<>(Collections.reverseOrder(order(b))); s.add("j"); Object a = b.current; s.contains("k"); Expect.differ(a, b.current); }
    public static void wrapper() { Box b = new Box(true); Collection<Object> c = Collections.checkedCollection(b.either, Object.class); Object a = b.current; c.add(a); Expect.differ(a, b.current); }
    public static void setOnAMap() { Box b = box(); Evicting m = new Evicting(); m.box = b; Set<Object> s = Collections.newSetFromMap((Map) m); Object a = b.current; s.add("k"); Expect.differ(a, b.current); }
    public static void callbackThrows() { Box b = box(); Throwing t = new Throwing(); t.box = b; b.map.put("k", ""); Object a = b.current; try { b.map.get(t); } catch (IllegalStateException e) { Expect.differ(a, b.current); } }
    public static void messageOfAnException() { Box b = box(); Object a = b.current; try { Objects.requireNonNull(null, () -> { b.next(); return ""; }); } catch (NullPointerException e) { Expect.differ(a, b.current); } }
    public static void stream() { Box b = box(); b.items.add(""); Object a = b.current; b.items.stream().forEach(x -> b.next()); Expect.differ(a, b.current); }
    public static void parallelStream() { Box b = box(); b.items.add(""); b.items.add(""); Object a = b.current; b.items.parallelStream().forEach(x -> b.next()); Expect.differ(a, b.current); }
    public static void viewOfAnArray() { Object[] t = { "x" }; List<Object> l = Arrays.asList(t); Object a = t[0]; l.set(0, "y"); Expect.differ(a, t[0]); }
    public static void fieldOfTheLibrary() { java.io.StreamTokenizer t = new java.io.StreamTokenizer(new java.io.StringReader("x")); Object a = t.sval; try { t.nextToken(); } catch (java.io.IOException e) { } Expect.differ(a, t.sval); }
    public static void lockOfACollection() {
        Box b = box();
        Vector<Object> done = new Vector<>();
        Thread t = new Thread(() -> { while (done.size() < 1) Thread.yield(); b.next(); done.add(""); });
        t.start();
        Object a = b.current;
        done.add("");
        while (done.size() < 2) {}
        Expect.differ(a, b.current);
    }

    public static void intoAnArray() { Object a = new Object(); List<Object> l = new ArrayList<>(); l.add(a); Object[] t = new Object[1]; l.toArray(t); Expect.meet(t[0], a); }
    public static void intoANewArray() { Box a = box(); List<Box> l = new ArrayList<>(); l.add(a); Box[] t = l.toArray(new Box[0]); Expect.meet(t[0], a); }
    public static void throughACopy() { Object a = new Object(); ArrayList<Object> l = new ArrayList<>(); l.add(a); Expect.meet(((List<?>) l.clone()).get(0), a); Expect.meet(new LinkedList<>(l).peek(), a); Expect.meet(new ArrayList<>(l).get(0), a); }
    public static void throughKeys() { Object a = new Object(); Set<Object> s = new HashSet<>(); s.add(a); Expect.meet(s.iterator().next(), a); }
    public static void throughValues() { Object a = new Object(); Map<String, Object> m = new TreeMap<>(); m.put("k", a); Expect.meet(m.values().iterator().next(), a); }
    public static void throughAWrapper() { Object a = new Object(); List<Object> l = new ArrayList<>(), view = Collections.unmodifiableList(l); l.add(a); Expect.meet(view.get(0), a); }
    public static void throughACallback() { Object a = new Object(); Keeper k = new Keeper(); List<Object> l = new ArrayList<>(); l.add(a); l.indexOf(k); Expect.meet(k.kept, a); }
    public static void throughAnAtomic() { Object a = new Object(); AtomicReference<Object> r = new AtomicReference<>(); r.compareAndSet(null, a); Expect.meet(r.get(), a); }
    public static void throughAWeakMap() { Object a = new Object(); Map<Object, Object> m = new WeakHashMap<>(); m.put(a, ""); Expect.meet(m.keySet().iterator().next(), a); }
    public static void throughAString() { String a = "k"; Deque<Object> d = new ArrayDeque<>(); d.push(a); Expect.meet(d.pop(), a); }
    public static void throughABox() { Integer a = new Integer(7); List<Object> l = new ArrayList<>(); l.add(a); Expect.meet(l.get(0), a); }
    public static void throughAClass() { Expect.meet(EnumSet.allOf(Colour.class).iterator().next(), Colour.RED); }
    public static void sharedEmptyList() { Expect.meet(Collections.emptyList(), Collections.EMPTY_LIST); }

    public static void main(String[] args) throws Exception {
        for (Method method : SummaryCases.class.getDeclaredMethods()) {
            if (Modifier.isPublic(method.getModifiers()) && method.getParameterCount() == 0) method.invoke(null);
        }
    }
}
