import java.lang.management.*;
import java.util.*;

/** The thread that calls run in. It, and every other object of the application, notes the calls that it gets. */
public class Spy extends Thread {
    record Call(Object receiver, String name) {}

    static final List<Call> calls = new ArrayList<>();

    public static void note(Object receiver, String name) {
        calls.add(new Call(receiver, name));
    }

    private Runnable work;

    private Spy(Runnable work) {
        this.work = work;
        setUncaughtExceptionHandler((thread, thrown) -> {
            thrown.printStackTrace();
            System.exit(2);
        });
    }

    /** The JVM may hold on to a thread that has ended, and that must not keep the inputs. */
    @Override public void run() {
        work.run();
        work = null;
    }

    @Override public StackTraceElement[] getStackTrace() { note(this, "getStackTrace"); return super.getStackTrace(); }
    @Override public ClassLoader getContextClassLoader() { note(this, "getContextClassLoader"); return null; }

    static void run(Runnable work) {
        blocks(work, List.of());
    }

    /** Does the work in a new thread, and tells whether that had to wait for one of these monitors. */
    static boolean blocks(Runnable work, List<Object> monitors) {
        try {
            Spy spy = new Spy(work);
            boolean hasBlocked = spy.startHolding(monitors, 0);
            spy.join();
            return hasBlocked;
        } catch (InterruptedException unexpected) {
            throw new IllegalStateException(unexpected);
        }
    }

    private boolean startHolding(List<Object> monitors, int held) throws InterruptedException {
        if (held < monitors.size()) {
            synchronized (monitors.get(held)) {
                return startHolding(monitors, held + 1);
            }
        }
        start();
        while (!monitors.isEmpty() && isAlive()) {
            ThreadInfo state = getState() == State.BLOCKED ? ManagementFactory.getThreadMXBean().getThreadInfo(getId()) : null;
            LockInfo lock = state == null ? null : state.getLockInfo();
            if (lock != null && monitors.stream().anyMatch(it -> System.identityHashCode(it) == lock.getIdentityHashCode())) {
                return true;
            }
            join(1);
        }
        return false;
    }
}
