public abstract class Task {
    abstract void step();

    public void run() { step(); }
}
