package dev.airocbridge.hci.time.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The threads that wait for one condition. A thread joins, then checks the condition and parks, and at last leaves. It
 * allocates only when more threads wait than ever before.
 */
public final class Waiters {
    private final List<Thread> threads = new ArrayList<>();
    private volatile int count;

    public synchronized void join() {
        threads.add(Thread.currentThread());
        count = threads.size();
    }

    public synchronized void leave() {
        threads.remove(Thread.currentThread());
        count = threads.size();
    }

    /**
     * Wakes each thread. Call it after changing the condition, and with no lock that they need: a woken thread often
     * takes this CPU at once, and would only block again.
     */
    public void wakeAll() {
        for (int i = count - 1; i >= 0; i--) { // backwards, so that none is missed when another leaves
            LockSupport.unpark(at(i));
        }
    }

    private synchronized @Nullable Thread at(int index) {
        return index < threads.size() ? threads.get(index) : null;
    }
}
