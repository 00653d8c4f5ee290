import java.util.*;
import java.util.concurrent.locks.*;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Makes the receivers of the rows for collections, their views and locks. */
class Containers {
    /** Enough keys with one hash for a table to make a tree of their bucket, now or at the next. */
    private static final int[] SIZES = {0, 1, 3, 3, 10, 10, 14};

    /** What the last receiver was filled with. */
    static final List<Object> held = new ArrayList<>();

    /** A table compares only keys whose very class is comparable to itself. */
    static class Key extends Inputs.Plain implements Comparable<Key> {
        @Override public int compareTo(Key other) { Spy.note(this, "compareTo"); return 0; }
        @Override public boolean equals(Object other) { Spy.note(this, "equals"); return this == other; }
        @Override public int hashCode() { Spy.note(this, "hashCode"); return 1; }
        @Override public String toString() { Spy.note(this, "toString"); return ""; }
    }

    /** For the collections that keep an order, to which all other keys are one. */
    static class Ranked extends Key {
        private final int rank;

        Ranked(int rank) { this.rank = rank; }

        @Override public int compareTo(Key other) { return super.compareTo(other) + (other instanceof Ranked it ? rank - it.rank : 1); }
    }

    @SuppressWarnings("unchecked")
    static Object make(Class<?> type, Random random, Supplier<Object> any) {
        String name = type.getName(), inner = name.substring(name.indexOf('$') + 1);
        if (name.startsWith("java.util.ImmutableCollections$")) return immutable(inner, random, any);
        Object whole = type.getEnclosingClass() == null ? null : make(type.getEnclosingClass(), random, any);
        if (whole instanceof ReentrantReadWriteLock both) return taken(inner.equals("ReadLock") ? both.readLock() : both.writeLock(), random);
        if (whole instanceof Map<?, ?> map) whole = inner.contains("Key") ? map.keySet() : map.values();
        if (whole instanceof Collection<?> all) return type.isInstance(all) ? all : advanced(all.iterator(), random);

        Object made = instance(type);
        for (int count = SIZES[random.nextInt(SIZES.length)]; count > 0; count--) {
            Object key = count % 12 == 1 ? any.get() : new Key(), value = any.get();
            if (made instanceof SortedMap || made instanceof SortedSet || made instanceof PriorityQueue) key = new Ranked(count);
            if (made instanceof Collection<?>) ((Collection<Object>) made).add(key);
            if (made instanceof Map<?, ?>) ((Map<Object, Object>) made).put(key, value);
            if (made instanceof BitSet bits) bits.set(count);
            held.addAll(List.of(key, value));
        }
        return made instanceof Lock lock ? taken(lock, random) : made;
    }

    private static Object immutable(String inner, Random random, Supplier<Object> any) {
        Object[] elements = Stream.generate(any).limit((inner.equals("ListN") ? 3 : 1) + random.nextInt(2)).toArray();
        held.addAll(List.of(elements));
        return inner.equals("ListItr") ? advanced(List.of(elements).iterator(), random) : List.of(elements);
    }

    /** The keys or the values of a map. Null for any other object. */
    static Set<Heap.Same> side(Object object, boolean ofKeys) {
        if (!(object instanceof Map<?, ?> map)) return null;
        Set<Heap.Same> side = new HashSet<>();
        map.forEach((key, value) -> side.add(new Heap.Same(ofKeys ? key : value)));
        return side;
    }

    private static Object instance(Class<?> type) {
        if (type == LinkedHashMap.class) return new LinkedHashMap<>(16, 0.75f, true);
        try {
            return type.getConstructor().newInstance();
        } catch (ReflectiveOperationException unexpected) {
            throw new IllegalArgumentException("Containers.make cannot make a " + type, unexpected);
        }
    }

    private static Lock taken(Lock lock, Random random) {
        if (random.nextBoolean()) lock.lock();
        return lock;
    }

    private static Iterator<?> advanced(Iterator<?> iterator, Random random) {
        if (iterator.hasNext() && random.nextBoolean()) iterator.next();
        return iterator;
    }

    /** What a row that repeats can depend on, for any object that is or views a collection. */
    static Object contents(Object object) {
        List<Object> seen = new ArrayList<>();
        for (Heap.Same part : Heap.from(object)) {
            if (part.object() instanceof BitSet bits) seen.add(bits.toString());
            if (part.object() instanceof List<?> || part.object() instanceof Deque<?>) {
                seen.add(((Collection<?>) part.object()).stream().map(Heap.Same::new).toList());
            }
            if (part.object() instanceof Map<?, ?> map) {
                map.forEach((key, value) -> seen.add(List.of(new Heap.Same(key), new Heap.Same(value))));
            }
        }
        return new HashSet<>(seen);
    }
}
