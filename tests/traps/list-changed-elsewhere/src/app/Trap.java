import java.util.*;

public class Trap {
    static final List<Object> ALL = new ArrayList<>(List.of(new Object(), new Object()));
    static class Fickle extends ArrayList<Object> { @Override public Object get(int at) { return new Object(); } }

    static List<Object> either(boolean isFickle) { return isFickle ? new Fickle() : new ArrayList<>(); }
    static void replace() { ALL.set(0, new Object()); }
    static void dropFirst() { Iterator<Object> it = ALL.iterator(); it.next(); it.remove(); }

    public static void main(String[] args) {
        Object a = ALL.get(0), b = ALL.get(0);
        Expect.same(a, b);
        a = ALL.get(0); replace(); b = ALL.get(0);
        Expect.differ(a, b);
        List<Object> view = ALL.subList(0, 1);
        a = ALL.get(0); view.set(0, new Object()); b = ALL.get(0);
        Expect.differ(a, b);
        int at = 0;
        a = ALL.get(at); at++; b = ALL.get(at);
        Expect.differ(a, b);
        a = ALL.get(0); dropFirst(); b = ALL.get(0);
        Expect.differ(a, b);
        List<Object> unknown = either(true);
        a = unknown.get(0); b = unknown.get(0);
        Expect.differ(a, b);
        a = Integer.valueOf(127); b = Integer.valueOf(127);
        Expect.same(a, b);
        a = Integer.valueOf(128); b = Integer.valueOf(128);
        Expect.differ(a, b);
    }
}
