package dev.airocbridge.l2cap;

import dev.airocbridge.hci.time.internal.TimeSource;
import java.util.concurrent.atomic.AtomicInteger;

/** The credits that the peer has given a channel, and how long frames have waited for them. Any thread may read it. */
public final class SendCredits {
    private final TimeSource time;
    private final AtomicInteger left = new AtomicInteger();
    private boolean stalled;
    private boolean closed;
    private long stalledSince;
    private long stalledNanos;
    private long stalls;

    SendCredits(TimeSource time) {
        this.time = time;
    }

    public int left() {
        return left.get();
    }

    /** How often a frame found no credit. */
    public synchronized long stalls() {
        return stalls;
    }

    /** The total time without credits, including a stall that still lasts. */
    public synchronized long stalledNanos() {
        return stalledNanos + (stalled ? time.nanoTime() - stalledSince : 0);
    }

    /** Adds credits from the peer, and returns the new total. */
    synchronized int add(int count) {
        endStall();
        return left.addAndGet(count);
    }

    /** Asked on the I/O thread when a frame is ready and the controller has room for it. A refusal starts a stall. */
    boolean allowFrame() {
        return left.get() > 0 || !startStall();
    }

    void spend() {
        left.decrementAndGet();
    }

    synchronized void onClosed() {
        endStall();
        closed = true;
    }

    /** Starts timing a stall. Returns false if credits came just in time. */
    private synchronized boolean startStall() {
        if (left.get() > 0) {
            return false;
        }
        if (!stalled && !closed) {
            stalled = true;
            stalledSince = time.nanoTime();
            stalls++;
        }
        return true;
    }

    private void endStall() {
        stalledNanos = stalledNanos();
        stalled = false;
    }
}
