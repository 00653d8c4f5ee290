import java.lang.reflect.Method;
import java.lang.reflect.Modifier;

/**
 * The examples of the AutoAlias paper, and Java that is hard on flow-sensitive analyses. The names follow FlowCases.
 * `main` runs every case both ways, so that a JVM can confirm the marks.
 */
public class PaperCases {
    static class Node {
        Node a, b, right;
        Object x;
        int count;
        void setX(Object v) { x = v; }
        void changesByAssignment(Node v) { a = v; b = v; }
        void changesByQualifiedCall(Object v) { a.setX(v); }
        void changesByUnknownCode(Node v) { a = v; System.out.println(v); }
    }
    static class T1 { Object b, c; void set(Object o) { c = o; } }
    static class T2 extends T1 { @Override void set(Object o) { b = o; } }
    static class Late { static final Object KEPT = last; }
    static class Copyable implements Cloneable {
        Object x;
        Copyable copy() throws CloneNotSupportedException { return (Copyable) clone(); }
    }
    static class Carrier extends RuntimeException { Object x; }
    static class Mailbox { volatile Node box; }

    static Object last;
    static int opaque(int n) { return n; }
    static Node chain(int length) { Node n = new Node(); n.x = new Object(); if (length > 1) n.right = chain(length - 1); return n; }
    static void failWith(Object v) { Carrier e = new Carrier(); e.x = v; throw e; }
    static void setThenFail(Node n, Object v) { n.x = v; n.right.right.x = null; }

    public static void changesThroughALocal(Node other) { Node next = other.right; next.count++; }
    public static void changesByDynamicBinding(T1 t, Object v) { t.set(v); }
    public static Node changesOnlyWhatItMakes(Object v) { Node n = new Node(); n.setX(v); n.a = n; return n; }
    public static void changesAnArrayAndAStatic(Object[] items, Object v) { items[0] = v; last = v; }
    public static void changesNumbers(long[] totals, int[] counts) { totals[0] = counts[0]; int[] own = new int[1]; own[0] = 1; }
    public static void changesByTheLibrary(Object[] from, Object[] to, char[] letters) { System.arraycopy(from, 0, to, 0, 1); "ab".getChars(0, 1, letters, 0); }
    public static String changesABuilder(StringBuilder written, StringBuilder read) { written.append(read.length()); return new StringBuilder().append(1).append(2).toString(); }
    public static void changesInALoop(Node l) { while (l != null) { l.x = null; l = l.right; } }
    public static void callsTheOthers(Node n) { n.changesByAssignment(n); n.changesByQualifiedCall(n); n.changesByUnknownCode(n); }

    public static void flowAssignments(boolean c) { Node n = new Node(), v = new Node(); n.a = v; n.b = v; Expect.meet(n.a, n.b); }
    public static void flowConditional(boolean c) { Node n = new Node(), v = new Node(); if (c) n.a = v; else n.b = v; Expect.apart(n.a, n.b); Expect.meet(n.a, v); }
    public static void flowCreation(boolean c) { Node n = new Node(), v = new Node(); n.a = v; n.a = new Node(); Expect.apart(n.a, v); }
    public static void flowLoop(boolean c) { Node first = chain(3), l = first; while (l.right != null) l = l.right; Expect.meet(l, first.right.right); }
    public static void flowCallSites(boolean c) { Node n = new Node(), a = new Node(), b = new Node(); n.setX(a); n.setX(b); Expect.apart(n.x, a); Expect.meet(n.x, b); }
    public static void flowQualifiedCall(boolean c) { Node n = new Node(), b = new Node(); n.a = new Node(); n.a.setX(b); Expect.meet(n.a.x, b); Expect.apart(n.x, b); }
    public static void flowDynamicBinding(boolean c) { T1 t = c ? new T1() : new T2(); Object v = new Object(); t.set(v); Expect.apart(t.b, t.c); Expect.meet(t.b, v); Expect.meet(t.c, v); }

    public static void initializerKeepsIt(boolean c) { Object a = new Object(); last = a; Expect.meet(Late.KEPT, a); }
    public static void cloneHoldsIt(boolean c) throws Exception { Copyable n = new Copyable(); Object a = new Object(); n.x = a; Expect.meet(n.copy().x, a); }
    public static void exceptionCarriesIt(boolean c) { Object a = new Object(); try { failWith(a); } catch (Carrier e) { Expect.meet(e.x, a); } }
    public static void storeBeforeAnImplicitThrow(boolean c) { Node n = new Node(); Object a = new Object(); try { setThenFail(n, a); } catch (NullPointerException e) { Expect.meet(n.x, a); } }
    public static void arraycopyMovesIt(boolean c) { Object a = new Object(); Object[] from = { a }, to = new Object[1]; System.arraycopy(from, 0, to, 0, 1); Expect.meet(to[0], a); }
    public static void innerArraysDiffer(boolean c) { Object a = new Object(); Object[][] t = new Object[2][1]; Object[] p = t[0], q = t[1]; if (p != q) Expect.meet(p, t[opaque(0)]); }
    public static void internMakesALiteral(boolean c) { String s = new String(new char[] { 'q', '#', 'z' }); s.intern(); Expect.meet("q#z", s); }
    public static void reflectionWritesIt(boolean c) throws Exception { Node n = new Node(); Object a = new Object(); n.x = null; Node.class.getDeclaredField("x").set(n, a); Expect.meet(n.x, a); }
    public static void volatileHandsItOver(boolean c) throws Exception {
        Mailbox in = new Mailbox(), out = new Mailbox();
        new Thread(() -> { while (in.box == null) Thread.yield(); in.box.x = in.box.a; out.box = in.box; }).start();
        Node n = new Node(), a = new Node();
        n.a = a;
        n.x = null;
        in.box = n;
        while (out.box == null) {}
        Expect.meet(n.x, a);
    }

    public static void main(String[] args) throws Exception {
        for (Method method : PaperCases.class.getDeclaredMethods()) {
            if (Modifier.isPublic(method.getModifiers()) && method.getParameterTypes()[0] == boolean.class) {
                method.invoke(null, true);
                method.invoke(null, false);
            }
        }
    }
}
