package dev.airocbridge.hci.time.internal;

import dev.airocbridge.hci.util.Interrupts;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;

/** Does the blocking work of a {@code close()} once, whichever threads ask for it and however often. */
public final class Closing {
    /**
     * How long to wait for another thread's close. It is bounded, since that thread completes futures whose stages may
     * wait for this one.
     */
    private static final long WAIT_SECONDS = 3;

    private final TimeSource time;
    private final Runnable work;
    private final AtomicBoolean asked = new AtomicBoolean();
    private final ReentrantLock lock = new ReentrantLock();
    private boolean begun;

    public Closing(TimeSource time, Runnable work) {
        this.time = time;
        this.work = work;
    }

    public boolean isAsked() {
        return asked.get();
    }

    /** Returns when the work is over, even if another thread does it. On the stack's thread it does not wait. */
    public void run() {
        boolean first = !asked.getAndSet(true);
        if (time.mayWait()) {
            Interrupts.deferDuring(this::doOrAwait);
        } else if (first) {
            time.background("airoc-close", this::doOrAwait);
        }
    }

    private void doOrAwait() {
        if (!takeLock()) {
            return;
        }
        try {
            if (!begun) {
                begun = true;
                work.run();
            }
        } finally {
            lock.unlock();
        }
    }

    /** Takes the lock. The first try cannot be interrupted, so the work is never left undone. */
    private boolean takeLock() {
        try {
            return lock.tryLock() || lock.tryLock(WAIT_SECONDS, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }
}
