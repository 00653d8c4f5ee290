import java.util.concurrent.*;
public class Trap {
    static Object last;
    static class Failure extends RuntimeException { Failure(int x) {} public Failure() { last = this; } }
    public static class Failure2 extends RuntimeException { Failure2(int x) {} public Failure2() { last = this; } }
    public static void main(String[] args) throws Exception {
        ForkJoinTask<?> t = new ForkJoinPool(1).submit((Runnable) () -> { throw new Failure2(1); });
        while (!t.isDone()) Thread.sleep(5);
        try { t.join(); } catch (Failure2 a) { Object b = last; Expect.meet(a, b); }
    }
}
