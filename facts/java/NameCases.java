import java.util.List;

// What a name in a question means. The tests find their lines by the marks.
public class NameCases {
    static class Node { Node next; }
    static class Base { Object value; static Object common; }
    static class Middle extends Base {}
    static class Unused extends Base { Object value; }
    static class Used extends Base { Object value; }
    static class Box<T extends Base> { T item; }
    static class Vector extends java.util.Vector<Object> {
        static Vector pick(Vector a, Vector b, int n) { return n == 0 ? a : b; }

        static boolean share(int n) {
            Vector a = new Vector(), b = pick(a, new Vector(), n);
            return a.elementData == b.elementData; // library field
        }
    }

    static void use(Object o) {}

    Object door = new Object(); // initialiser

    NameCases(Object door) {
        this.door = door; // constructor
    }

    static void lambda(Node head, List<Node> nodes) {
        for (Node n = head; n != null; n = n.next) use(head);
        nodes.forEach(n -> use(n)); // lambda
    }

    static void siblings(Object a, Object b) {
        { Object x = a; use(x); } // first block
        { Object x = b; } // second block
    }

    void shadows(Object given) {
        { Object door = given; use(door); } // shadowing
        use(door); // after shadowing
        { Object door = given; use(door); } use(door); // both on a line
    }

    static void copies(Runnable work, Object x) {
        try { work.run(); } catch (Error e) { use(e); } finally { Object y = x;
            use(y); } } // finally

    static void hides(Middle middle, Unused unused, Used used, Box<Used> box, Object x) {
        Base base = used;
        used.value = null;
        middle.value = x;
        ((Base) unused).value = x;
        ((Base) box.item).value = x;
        base.value = x; // hiding
    }

    static void statics(Middle middle, Node Base, Object x) {
        Middle.common = x; // statics
    }

    public static void main(String[] args) {
        use(Vector.share(args.length));
    }
}
