public class Trap {
    static class Node { Node next = this; }
    static class Registry { static Node root; }
    static class Holder { static final Node FIRST = Registry.root; }

    static void cut() { Holder.FIRST.next = null; }

    public static void main(String[] args) {
        Node node = Registry.root = new Node();
        Object before = node.next;
        cut();
        Object after = node.next, first = Holder.FIRST;
        Expect.differ(before, after);
        Expect.meet(node, first);
    }
}
