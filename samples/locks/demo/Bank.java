package demo;

import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

public class Bank {
    private final Lock guard = new ReentrantLock();
    private Lock audit = new ReentrantLock();
    private int balance;

    private Lock guard() {
        return guard;
    }

    void deposit(int amount) {
        guard.lock();
        try {
            balance += amount;
        } finally {
            guard().unlock();
        }
    }

    void report() {
        audit.lock();
        System.out.println(balance);
        audit.unlock(); // The field is not final, and may have changed.
    }

    static void each(Lock[] locks) {
        for (Lock lock : locks) {
            lock.lock();
            lock.unlock();
        }
    }

    static void handOver(Lock[] locks) {
        Lock held = null;
        for (Lock lock : locks) {
            lock.lock();
            if (held != null) held.unlock(); // That of the round before.
            held = lock;
        }
    }
}
