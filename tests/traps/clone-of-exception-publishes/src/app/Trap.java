import java.util.*; import java.util.function.*; import java.io.*; import java.lang.invoke.*; import java.lang.reflect.*;
import java.util.concurrent.*;
public class Trap extends Exception implements Cloneable {
    static final SynchronousQueue<Throwable> QUEUE = new SynchronousQueue<>();
    static final Semaphore READ = new Semaphore(0), DONE = new Semaphore(0);
    final Object f;
    Trap() throws Exception {
        QUEUE.put((Throwable) super.clone());
        READ.acquire();
        f = new Object();
    }
    static void watch() {
        try {
            Trap t = (Trap) QUEUE.take().getCause();
            Object a = t.f;
            READ.release(); DONE.acquire();
            Object b = t.f;
            Expect.differ(a, b);
        } catch (InterruptedException e) {}
    }
    public static void main(String[] args) throws Exception { new Thread(Trap::watch).start(); new Trap(); DONE.release(); }
}
