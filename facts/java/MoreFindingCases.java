import java.io.*;
import java.util.*;

/** As in FindingCases, a line gets the finding that its comment names. The marks are model-labelled. */
public class MoreFindingCases {
    static Object shared;
    Object value;
    private final List<String> names = new ArrayList<>();
    private final Map<String, String> byName = new HashMap<>();
    List<String> anyones = new ArrayList<>();

    static void assignsAStatic() { shared = shared; } // finding: self-assignment
    void assignsAParameter(Object value) { value = value; this.value = value; } // finding: self-assignment
    void resetsTwice() { value = null; value = null; }
    void setAndTell(Object given) { value = given; System.out.println(given); }
    void refreshes() { setAndTell(value); }

    static void guardsADeadCall() {
        Reader in = null;
        if (in != null) // finding: known-null-test
            in.toString();
    }
    static int usesThenTests(String text) { int n = text.length(); return text == null ? 0 : n; }
    static void asserts(Object a) {
        if (a == null) return;
        assert a != null;
    }
    static int switchesOnALiteral() {
        String text = "a";
        switch (text) {
            case "a": return 1;
            default: return 2;
        }
    }
    static void closesAKnownResource(Reader given) throws IOException {
        if (given == null) return;
        try (Reader in = given) {
            in.read();
        }
    }
    static void nullInEveryCopy(Runnable work) {
        Object nothing = null;
        try {
            work.run();
        } finally {
            nothing.toString(); // finding: null-dereference
        }
    }
    static void nullInOneCopy(boolean early) {
        Object held = null;
        try {
            if (early) return;
            held = new Object();
        } finally {
            if (held != null) held.notify();
        }
    }

    static int closesOnBothWays(BufferedReader in, boolean c) throws IOException {
        if (c) in.close(); else { in.ready(); in.close(); }
        return in.read(); // finding: use-after-close
    }
    static void closeMayHaveFailed(FileWriter out) throws IOException {
        try { out.close(); } catch (IOException e) { out.flush(); }
    }
    static void closesTheOneBefore(List<FileReader> all) throws IOException {
        FileReader last = null;
        for (FileReader in : all) { if (last != null) last.close(); in.read(); last = in; }
    }

    void removesFromTheMap() { for (String key : byName.keySet()) byName.remove(key); } // finding: modified-while-iterating
    void removesThroughAView() { for (String text : byName.values()) byName.keySet().remove(text); } // finding: modified-while-iterating
    void putsANewKey() { for (String key : byName.keySet()) byName.put(key + "!", key); } // finding: modified-while-iterating
    void putsTheSameKey() { for (String key : byName.keySet()) byName.put(key, ""); }
    void clearsAPrivateList() { for (String name : names) names.clear(); } // finding: modified-while-iterating
    void removesFromAnyList() { for (String name : anyones) anyones.remove(name); }
    void leavesByAFlag() {
        boolean found = false;
        for (Iterator<String> it = names.iterator(); it.hasNext() && !found; )
            if (it.next().isEmpty()) { names.remove(""); found = true; }
    }
    void startsAgain() {
        Iterator<String> it = names.iterator();
        while (it.hasNext())
            if (it.next().isEmpty()) { names.remove(""); it = names.iterator(); }
    }

    protected Object hook() { return null; }
    final Object nothing() { return null; }
    int asksAHook() { return hook() == null ? 0 : 1; }
    int asksAFinalMethod() { return nothing() == null ? 0 : 1; } // finding: known-null-test
    static int testsBackwards(Object a) { if (null != a) return 0; return null == a ? 1 : 2; } // finding: known-null-test
    final MoreFindingCases with(Object given) { value = given; return this; }
    static void keepsAFluentResult(MoreFindingCases[] all) { other = other.with(all); }
    static MoreFindingCases other;

    static int measuresNull() { int[] none = null; return none.length; } // finding: null-dereference
    static void assertsOverLines(String a, FileReader in) throws IOException {
        if (a == null) return;
        in.close();
        assert a != null
            && in.ready();
    }
    static void closesAnIdleResource(Closeable given) throws IOException {
        if (given == null) return;
        try (Closeable held = given) {
        }
    }
    static boolean equals(int[] a, int[] b, int i, int j) { return a[i] == b[j]; }
    static boolean comparesTwoElements(int[] a) { return equals(a, a, 0, 1); }
    static void neverCompletes() { for (int i = 0; i < 2; i++) { Object made = null; try { made = String.valueOf(i); } finally { if (made == null) break; System.gc(); continue; } } }

    static void writesToAnyStream(OutputStream out) throws IOException { out.close(); out.write(1); }
    static void wrapsMemory() throws IOException { DataOutputStream out = new DataOutputStream(new ByteArrayOutputStream()); out.close(); out.writeInt(1); }
    static void wrapsAFile(File file) throws IOException { DataOutputStream out = new DataOutputStream(new FileOutputStream(file)); out.close(); out.writeInt(1); } // finding: use-after-close
    static void flushesAFile(FileOutputStream out) throws IOException { out.close(); out.flush(); }

    static void fail() { throw new IllegalStateException(); }
    static void clearsAndFails(ArrayList<String> all) { for (String text : all) if (text.isEmpty()) { all.clear(); fail(); } }
    static void clearsAndExits(ArrayList<String> all) { for (String text : all) if (text.isEmpty()) { all.clear(); System.exit(0); } }
    static void clearsALinkedList(LinkedList<String> all) { for (String text : all) if (text.isEmpty()) all.clear(); }
    static void addsAtTheEnd(ArrayList<String> all) { for (Iterator<String> it = all.iterator(); it.hasNext(); ) { it.next(); if (!it.hasNext()) all.add(""); } }
    static void addsAMember(TreeSet<Integer> all) { for (int number : all) all.add(number / 2); }
    static void removesProperties() { Hashtable<Object, Object> all = new Properties(); for (Object key : all.keySet()) all.remove(key); }
    static void goesBackwards(ArrayList<String> all) { for (ListIterator<String> it = all.listIterator(1); it.hasPrevious(); ) all.remove(it.previous()); } // finding: modified-while-iterating
    static class Bag extends ArrayList<String> {
        void addWeight(int weight) {}
        void weigh() { ArrayList<String> all = this; for (String text : all) addWeight(1); }
    }
}
