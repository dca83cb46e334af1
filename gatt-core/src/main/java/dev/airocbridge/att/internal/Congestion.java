package dev.airocbridge.att.internal;

import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Listeners;
import dev.airocbridge.hci.time.internal.Waiters;
import java.util.function.Consumer;

/** Whether a send queue is congested, and those who wait for that to end. Any thread. */
final class Congestion {
    private final EventLoop loop;
    private final Listeners<Boolean> listeners;
    private final Waiters waiters = new Waiters();
    private final Runnable reporter = this::report;
    private volatile boolean congested;
    private volatile boolean startedSinceReport;
    private boolean reported;

    Congestion(EventLoop loop) {
        this.loop = loop;
        this.listeners = new Listeners<>(loop);
    }

    boolean isCongested() {
        return congested;
    }

    Registration listen(Consumer<? super Boolean> listener) {
        return listeners.add(listener);
    }

    void start() {
        if (!congested) {
            congested = true;
            startedSinceReport = true;
            tellListeners();
        }
    }

    void end() {
        congested = false;
        waiters.wakeAll();
        tellListeners();
    }

    /** Waits until the congestion ends or the deadline passes. It may return early, so callers loop. */
    void await(long deadline) {
        waiters.join();
        try {
            if (congested) {
                loop.time().parkUntil(deadline);
            }
        } finally {
            waiters.leave();
        }
    }

    private void tellListeners() {
        if (!listeners.isEmpty()) {
            loop.execute(reporter);
        }
    }

    /** Tells the listeners. Starts and ends can race, but listeners hear them alternate, and never miss an end. */
    private void report() {
        boolean started = startedSinceReport;
        if (started) {
            startedSinceReport = false;
        }
        if (!reported && (started || congested)) {
            reported = true;
            listeners.fire(true);
        }
        if (reported && !congested) {
            reported = false;
            listeners.fire(false);
        }
    }
}
