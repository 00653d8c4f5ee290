public class Trap {
    boolean isDone;
    Object made;
    Trap other = this;

    Object proper() { return isDone ? made : fill(); }
    private Object fill() { synchronized (this) { if (!isDone) { made = new Object(); isDone = true; } return made; } }
    Object neverDone() { if (!isDone) { made = new Object(); isDone = false; } return made; }
    Object inverted() { if (isDone) made = new Object(); isDone = true; return made; }
    Object ofOther() { if (!isDone) { made = new Object(); other.isDone = true; } return made; }

    public static void main(String[] args) {
        check(new Trap(), new Trap(), new Trap(), new Trap());
    }

    static void check(Trap p, Trap q, Trap r, Trap s) {
        Object a = p.proper(), b = p.proper();
        Expect.same(a, b);
        a = p.proper(); p.isDone = false; b = p.proper();
        Expect.differ(a, b);
        a = q.neverDone(); b = q.neverDone();
        Expect.differ(a, b);
        a = r.inverted(); b = r.inverted();
        Expect.differ(a, b);
        s.other = p;
        a = s.ofOther(); b = s.ofOther();
        Expect.differ(a, b);
    }
}
