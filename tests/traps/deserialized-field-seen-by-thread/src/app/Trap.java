import java.util.*; import java.util.function.*; import java.io.*; import java.lang.invoke.*; import java.lang.reflect.*;
import java.util.concurrent.*;
public class Trap {
    static final SynchronousQueue<Base> QUEUE = new SynchronousQueue<>();
    static final Semaphore READ = new Semaphore(0), DONE = new Semaphore(0);
    static class Base implements Serializable {
        private void readObject(ObjectInputStream in) throws Exception { in.defaultReadObject(); QUEUE.put(this); READ.acquire(); }
    }
    static class Sub extends Base { Object f = "set"; }
    static void watch() {
        try { Sub s = (Sub) QUEUE.take(); Object a = s.f; READ.release(); DONE.acquire(); Object b = s.f; Expect.differ(a, b); } catch (InterruptedException e) {}
    }
    public static void main(String[] args) throws Exception {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) { out.writeObject(new Sub()); }
        new Thread(Trap::watch).start();
        new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
        DONE.release();
    }
}
