public class Trap {
    private Object state = new Object();
    public void reset() { state = new Object(); }
    public void fire(Runnable listener) {
        Object a = state;
        listener.run();
        Object b = state;
        Expect.differ(a, b);
    }
}
