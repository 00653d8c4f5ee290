import java.lang.reflect.*;
import java.util.*;
import java.util.stream.*;

/** A row of `models/methods`, and what has been seen to contradict it. */
class Row {
    final String signature;
    final Map<String, String> faults = new TreeMap<>();
    /** Both are null if this JVM does not have them. */
    final Class<?> home;
    final Executable method;
    private final List<String[]> words;

    Row(String line) {
        String[] cells = line.split("\t", -1);
        signature = cells[1];
        words = Stream.of(cells[2].split(", ")).map(word -> word.split(" ")).toList();
        home = find(cells[0]);
        method = home == null ? null : members().filter(it -> spelled(it).equals(signature)).findFirst().orElse(null);
        if (method != null) method.setAccessible(true);
    }

    boolean has(String word) {
        return words.stream().anyMatch(it -> String.join(" ", it).equals(word));
    }

    /** The first use of a word, with what follows it. Null if there is none. */
    String[] word(String word) {
        return words.stream().filter(it -> it[0].equals(word)).findFirst().orElse(null);
    }

    /** The numbers after each use of a word. */
    List<int[]> positions(String word) {
        Stream<String[]> uses = words.stream().filter(it -> it[0].equals(word));
        return uses.map(it -> Stream.of(it).skip(1).mapToInt(Integer::parseInt).toArray()).toList();
    }

    /** Only the first fault for a word is kept. */
    void fault(String word, String text) {
        faults.putIfAbsent(word, word + ": " + text);
    }

    private static Class<?> find(String name) {
        try {
            return Class.forName(name);
        } catch (ClassNotFoundException absent) {
            return null;
        }
    }

    private Stream<Executable> members() {
        List<Executable> members = new ArrayList<>(List.of(home.getDeclaredConstructors()));
        for (Class<?> type = home; type != null; type = type.getSuperclass()) {
            members.addAll(List.of(type.getDeclaredMethods()));
        }
        members.addAll(List.of(home.getMethods()));
        return members.stream();
    }

    private static String spelled(Executable member) {
        String head = member instanceof Method it ? it.getReturnType().getTypeName() + " " + it.getName() : "void <init>";
        return Stream.of(member.getParameterTypes()).map(Class::getTypeName).collect(Collectors.joining(",", head + "(", ")"));
    }
}
