import java.lang.reflect.*;
import java.util.*;
import java.util.function.Function;

/** One call, held against its row. */
class Trial {
    /** What an exception's constructor may call on a subclass. */
    static Set<String> hooks;

    private static final Set<String> FOR_KEYS = Set.of("hashCode", "equals", "compareTo");

    private final Row row;
    private final Object[] inputs;
    /** The inputs, and what the application has put into them. */
    private final Set<Heap.Same> own = new HashSet<>();
    /** Only the first has a number too. */
    private Object returned, result;
    private Throwable thrown;
    private boolean isModelled;

    Trial(Row row, Object[] inputs) {
        this.row = row;
        this.inputs = inputs;
        for (int at = 0; at < inputs.length; at++) {
            if (at == 0 || !row.method.getParameterTypes()[at - 1].isPrimitive()) addOwn(inputs[at]);
        }
        Containers.held.forEach(this::addOwn);
        Containers.held.clear();
        isModelled = row.positions("calls").stream().allMatch(it -> isInert(inputs[it[0]]));
    }

    private void addOwn(Object object) {
        if (object == null || !own.add(new Heap.Same(object))) return;
        if (object instanceof Object[] array) Arrays.stream(array).forEach(this::addOwn);
        if (object instanceof Inputs.Plain plain) addOwn(plain.held);
    }

    private static boolean isInert(Object input) {
        return input instanceof Object[] array ? Arrays.stream(array).allMatch(Trial::isInert)
                : !(input instanceof Inputs.Recorder || input instanceof StringBuffer);
    }

    /** Tells whether the method has returned. */
    boolean run(boolean holdsMonitors) {
        // Reading the contents may fill a cache, so it comes first.
        Map<Heap.Same, Object> contents = ofEach(Trial::contents), parts = ofEach(Heap::parts);
        Map<Heap.Same, Set<Heap.Same>> reached = ofEach(Heap::below);
        Object held = row.has("exact") ? Containers.contents(inputs[0]) : null;
        Set<Heap.Same> values = Containers.side(inputs[0], false);
        if (holdsMonitors && isModelled && !(inputs[0] instanceof java.util.concurrent.locks.Lock)) {
            List<Object> monitors = own.stream().map(Heap.Same::object).filter(it -> it != inputs[0] || !row.has("locks")).toList();
            if (Spy.blocks(this::call, monitors)) fault("locks", "it waits for the monitor of an input");
        } else {
            call();
        }
        List<Spy.Call> calls = List.copyOf(Spy.calls);
        Spy.calls.clear();
        for (int[] it : row.positions("returns")) {
            if (thrown == null && result != inputs[it[0]]) fault("returns", "it returns something else");
        }
        if (isModelled) {
            calls.forEach(this::checkCall);
            checkCopy(reached);
            checkReach(reached);
            checkChanges(contents, parts);
            checkCollection(held, reached);
            if (values != null && thrown == null) checkSides(values);
        }
        return thrown == null;
    }

    /** The objects that nothing may refer to once this trial is forgotten. */
    List<Object> unkept() {
        Set<Heap.Same> kept = row.word("makes") == null ? named("keeps", Heap::from) : Set.of();
        return own.stream().filter(it -> isModelled && !kept.contains(it)).map(Heap.Same::object)
                .filter(it -> !(it instanceof Class || it instanceof Enum)).toList();
    }

    private void call() {
        Object[] arguments = Arrays.copyOfRange(inputs, 1, inputs.length);
        Spy.calls.clear();
        try {
            if (row.method instanceof Method method) {
                returned = method.invoke(inputs[0], arguments);
                result = method.getReturnType().isPrimitive() ? null : returned;
            } else {
                inputs[0] = Subclasses.onSubclass((Constructor<?>) row.method).newInstance(arguments);
            }
        } catch (InvocationTargetException failure) {
            thrown = failure.getCause();
        } catch (IllegalArgumentException failure) {
            // Newer JDKs take what some of their own methods throw for a complaint about the call.
            if (!(failure.getCause() instanceof NullPointerException)) throw failure;
            thrown = failure.getCause();
        } catch (ReflectiveOperationException unexpected) {
            throw new IllegalStateException(unexpected);
        }
    }

    private void checkCall(Spy.Call call) {
        if (call.receiver() instanceof Spy) {
            if (!row.has("unless " + call.name())) fault("unless", "it calls " + call.name() + " of the current thread");
        } else if (row.has("compares") && FOR_KEYS.contains(call.name())) {
            return;
        } else if (row.positions("hashes").stream().anyMatch(it -> inputs[it[0]] == call.receiver()) && FOR_KEYS.contains(call.name())) {
            return;
        } else if (!(row.has("sorts") && call.name().equals("compareTo")) && !(call.receiver() instanceof Throwable && hooks.contains(call.name()))) {
            fault("calls", "it calls " + call.name() + " of a " + call.receiver().getClass().getName());
        }
    }

    private void checkCopy(Map<Heap.Same, Set<Heap.Same>> reached) {
        for (int[] it : thrown == null ? row.positions("copies") : List.<int[]>of()) {
            Object original = inputs[it[0]];
            // A collection's copy has nodes and arrays of its own.
            Set<Heap.Same> shared = Heap.below(result);
            if (row.has("exact")) shared.retainAll(own);
            boolean isCopy = result != null && original != null && result.getClass() == original.getClass()
                    && !own.contains(new Heap.Same(result)) && reached.get(new Heap.Same(original)).containsAll(shared);
            if (!isCopy) fault("copies", "its result is no new copy");
        }
    }

    private void checkReach(Map<Heap.Same, Set<Heap.Same>> before) {
        Set<Heap.Same> kept = named("keeps", Heap::from);
        kept.addAll(named("spills", Heap::below));
        requireAmong(Heap.from(thrown), row.word("makes") == null ? kept : Set.of(), "its exception");
        if (row.positions("returns").isEmpty()) {
            Set<Heap.Same> allowed = named("copies", Heap::below);
            allowed.addAll(kept);
            if (row.has("gives") || row.word("views") != null) allowed.addAll(before.get(new Heap.Same(inputs[0])));
            if (row.word("views") != null) allowed.add(new Heap.Same(inputs[0]));
            requireAmong(Heap.from(result), allowed, "its result");
        }
        for (int at = 0; at < inputs.length; at++) {
            Heap.Same input = new Heap.Same(inputs[at]);
            Set<Heap.Same> allowed = new HashSet<>(before.getOrDefault(input, Set.of()));
            allowed.addAll(kept);
            if (at == 0) allowed.addAll(named("adds", Heap::from));
            if (row.word("views") != null || row.has("links")) allowed.add(input);
            for (int[] it : row.positions("moves")) {
                if (inputs[it[1]] == inputs[at]) allowed.addAll(before.getOrDefault(new Heap.Same(inputs[it[0]]), Set.of()));
            }
            for (int[] it : row.positions("stores")) {
                if (inputs[it[1]] == inputs[at]) allowed.addAll(Heap.from(inputs[it[0]]));
            }
            requireAmong(Heap.below(inputs[at]), allowed, "input " + at);
        }
        if (row.method instanceof Constructor && !row.has("links") && Heap.below(inputs[0]).contains(new Heap.Same(inputs[0]))) {
            fault("links", "its receiver refers to itself");
        }
    }

    /** `held` is what the receiver held before the call. */
    private void checkCollection(Object held, Map<Heap.Same, Set<Heap.Same>> reached) {
        if (held != null && !row.has("changes") && row.word("adds") == null && !held.equals(Containers.contents(inputs[0]))) {
            fault("changes", "its receiver holds other things");
        }
        if (thrown != null) return;
        if (row.has("gives") && result != null && !reached.get(new Heap.Same(inputs[0])).contains(new Heap.Same(result))) {
            fault("gives", "its receiver has not held its result");
        }
        for (String word : List.of("views", "makes")) {
            if (row.word(word) != null && (result == null || !result.getClass().getName().equals(row.word(word)[1]))) {
                fault(word, "its result is of another class");
            }
        }
        String[] constant = row.word("constant");
        boolean isBelow = constant == null || constant.length == 1 || number(inputs[1]) >= 0 && number(inputs[1]) < Integer.parseInt(constant[2]);
        if ((row.has("repeats") || constant != null) && isBelow) {
            Object first = returned;
            if (constant != null && inputs[0] instanceof Collection<?> all) all.clear();
            call();
            Spy.calls.clear();
            boolean isNumber = ((Method) row.method).getReturnType().isPrimitive();
            if (thrown == null && !(isNumber ? first.equals(returned) : first == returned)) fault("repeats", "a second call gives something else");
        }
    }

    /** `values` are those that the map had before the call. */
    private void checkSides(Set<Heap.Same> values) {
        if (row.has("gives") && result != null && !values.contains(new Heap.Same(result))) fault("keyed", "it gives a key");
        if (row.has("adds 1") && !row.has("keyed")) fault("keyed", "it adds a key as a value");
        if (row.word("views") != null && result instanceof Collection<?> view) {
            Set<Heap.Same> side = Containers.side(inputs[0], row.has("keyed"));
            if (!view.stream().map(Heap.Same::new).allMatch(side::contains)) fault("keyed", "it views the other side of the map");
        }
    }

    private static int number(Object box) {
        return box instanceof Character it ? it : ((Number) box).intValue();
    }

    private void requireAmong(Set<Heap.Same> reached, Set<Heap.Same> allowed, String holder) {
        if (reached.stream().anyMatch(it -> own.contains(it) && !allowed.contains(it))) fault("keeps", holder + " reaches an input");
    }

    private void checkChanges(Map<Heap.Same, Object> contents, Map<Heap.Same, Object> parts) {
        Set<Heap.Same> written = named("fills", it -> it instanceof Object[] ? Set.of() : Set.of(new Heap.Same(it)));
        for (String word : List.of("moves", "stores")) {
            for (int[] it : row.positions(word)) written.add(new Heap.Same(inputs[it[1]]));
        }
        for (Heap.Same it : own) {
            if (written.contains(it)) continue;
            if (!contents.get(it).equals(contents(it.object()))) {
                fault("fills", "it changes a " + it.object().getClass().getTypeName());
            } else if (!row.has("internal") && !parts.get(it).equals(Heap.parts(it.object()))) {
                fault("internal", "it writes a field of a " + it.object().getClass().getTypeName());
            }
        }
    }

    /** What the application can see of an object. */
    private static Object contents(Object object) {
        if (object instanceof StringBuilder || object instanceof StringBuffer) return object.toString();
        return object.getClass().isArray() || object instanceof Inputs.Plain ? Heap.parts(object) : "";
    }

    private <T> Map<Heap.Same, T> ofEach(Function<Object, T> look) {
        Map<Heap.Same, T> seen = new HashMap<>();
        own.forEach(it -> seen.put(it, look.apply(it.object())));
        return seen;
    }

    /** All that `look` finds from the inputs that a word names. */
    private Set<Heap.Same> named(String word, Function<Object, Set<Heap.Same>> look) {
        Set<Heap.Same> found = new HashSet<>();
        row.positions(word).forEach(it -> found.addAll(look.apply(inputs[it[0]])));
        return found;
    }

    private void fault(String word, String text) {
        Function<Object, Object> shown = it -> it instanceof String ? '"' + it.toString().replace("\n", "\\n") + '"'
                : it == null || it instanceof Number ? it : it.getClass().getTypeName();
        row.fault(word, text + ", given " + Arrays.stream(inputs).map(shown).toList());
    }
}
