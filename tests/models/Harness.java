import java.io.*;
import java.lang.ref.WeakReference;
import java.lang.reflect.*;
import java.util.*;

/**
 * Calls the methods of the rows on its standard input, each a class, a signature and words, parted by tabs.
 * For each it prints lines of the row's number, a tab, and `absent`, `called` or `fault WORD: …`.
 * Its arguments are a folder to write to, and the methods that an exception's constructor may call.
 */
public class Harness {
    static final int TRIALS = 100;
    /** Few choices of five arguments or more fit together. */
    static final int TRIALS_WITH_MANY_ARGUMENTS = 2000;
    /** A method gets this many to return from once. */
    static final int MOST_TRIALS = 10_000;
    /** One of the first trials in so many runs while another thread holds the inputs' monitors. */
    static final int LOCKED_EVERY = 10;

    record Dropped(Row row, WeakReference<Object> input) {}

    static final List<Dropped> dropped = new ArrayList<>();

    public static void main(String[] arguments) throws Exception {
        List<Row> rows = new BufferedReader(new InputStreamReader(System.in)).lines().map(Row::new).toList();
        Subclasses.make(rows, new File(arguments[0]));
        Trial.hooks = Set.of(arguments[1].split(","));
        for (Row row : rows) {
            if (row.method != null) Spy.run(() -> check(row));
        }
        System.gc();
        for (Dropped it : dropped) {
            if (it.input.get() != null) it.row.fault("keeps", "an input stays in the library's state");
        }
        for (int number = 0; number < rows.size(); number++) {
            Row row = rows.get(number);
            System.out.println(number + (row.method == null ? "\tabsent" : "\tcalled"));
            for (String fault : row.faults.values()) System.out.println(number + "\tfault " + fault);
        }
    }

    static void check(Row row) {
        if (row.has("final") && !Modifier.isFinal(row.method.getModifiers() | row.home.getModifiers())) {
            row.fault("final", "it can be overridden");
        }
        Random random = new Random(row.signature.hashCode());
        boolean hasReturned = row.method.getName().startsWith("throw");
        int trials = row.method.getParameterCount() < 5 ? TRIALS : TRIALS_WITH_MANY_ARGUMENTS;
        for (int count = 0; count < (hasReturned ? trials : MOST_TRIALS); count++) {
            Trial trial = new Trial(row, new Inputs(random, count % 3 == 0).of(row));
            hasReturned |= trial.run(count < TRIALS && count % LOCKED_EVERY == 0);
            for (Object input : trial.unkept()) dropped.add(new Dropped(row, new WeakReference<>(input)));
        }
        if (!hasReturned) row.fault("untried", "no arguments made it return");
    }
}
