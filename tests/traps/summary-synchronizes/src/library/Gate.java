public class Gate {
    public volatile boolean isReached, isOpen;

    public final void pass() {
        isReached = true;
        while (!isOpen) {}
    }
}
