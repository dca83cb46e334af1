package dev.airocbridge.hci.time.internal;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;

/** Real time and real threads. */
public final class SystemTime extends TimeSource {
    public static final SystemTime INSTANCE = new SystemTime();

    private final long origin = System.nanoTime();
    private final AtomicBoolean timersPrepared = new AtomicBoolean();

    private SystemTime() {}

    @Override
    public long nanoTime() {
        return System.nanoTime() - origin;
    }

    @Override
    public boolean isVirtual() {
        return false;
    }

    @Override
    public boolean mayWait() {
        return !(Thread.currentThread() instanceof ThreadLoop.LoopThread);
    }

    @Override
    public EventLoop newLoop(String name) {
        if (timersPrepared.compareAndSet(false, true)) {
            TimerResolution.raiseOn(System.getProperty("os.name", ""), this, Thread::sleep);
        }
        return ThreadLoop.start(this, name);
    }

    @Override
    public void background(String name, Runnable work) {
        Thread thread = new Thread(work, name);
        thread.setDaemon(true);
        thread.start();
    }

    @Override
    void park(long deadline) {
        if (deadline == NEVER) {
            LockSupport.park(this);
        } else {
            LockSupport.parkNanos(this, deadline - nanoTime());
        }
    }
}
