public class Trap {
    static class Box {
        Object ofNew = "", ofGiven = "", ofHeld = "", ofThrown = "", ofOther = "";
        void writeNew() { ofNew = new Object(); }
        void writeGiven() { ofGiven = new Object(); }
        void writeHeld() { ofHeld = new Object(); }
        void writeThrown() { ofThrown = new Object(); throw new IllegalStateException(); }
        void writeOther(Box other) { other.ofOther = new Object(); }
    }

    static Box held;

    static void onNew() throws Exception { Box.class.getDeclaredMethod("writeNew").invoke(new Box()); }
    static void onGiven(Box box) throws Exception { Box.class.getDeclaredMethod("writeGiven").invoke(box); }
    static void onHeld() throws Exception { Box.class.getDeclaredMethod("writeHeld").invoke(held); }
    static void throwing(Box box) throws Exception {
        Box.class.getDeclaredMethod("writeThrown").invoke(box);
        throw new AssertionError();
    }
    static void onOther() throws Exception { Box.class.getDeclaredMethod("writeOther", Box.class).invoke(new Box(), held); }

    static void check(Box box) throws Exception {
        Object before = box.ofNew;
        onNew();
        Expect.same(before, box.ofNew);
        before = box.ofGiven;
        onGiven(box);
        Expect.differ(before, box.ofGiven);
        before = box.ofHeld;
        onHeld();
        Expect.differ(before, box.ofHeld);
        before = box.ofOther;
        onOther();
        Expect.differ(before, box.ofOther);
        before = box.ofThrown;
        try {
            throwing(box);
        } catch (ReflectiveOperationException expected) {
            Expect.differ(before, box.ofThrown);
        }
        before = box.ofNew;
        Box.class.getDeclaredMethod("writeNew").invoke(box);
        Expect.differ(before, box.ofNew);
    }

    public static void main(String[] args) throws Exception {
        check(held = new Box());
    }
}
