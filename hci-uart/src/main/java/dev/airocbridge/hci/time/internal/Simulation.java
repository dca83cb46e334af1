package dev.airocbridge.hci.time.internal;

import dev.airocbridge.hci.time.VirtualClock;
import java.time.Duration;
import java.util.function.BooleanSupplier;

/** The virtual clock: one queue of timers, run in order by whoever waits. */
public final class Simulation extends TimeSource implements VirtualClock {
    /** A wait without a timeout fails after this long, since periodic timers would keep it going for ever. */
    private static final Duration LONGEST_WAIT = Duration.ofMinutes(10);

    private final TimerQueue timers = new TimerQueue(this);
    private long now;
    private boolean inTask;
    private Duration backgroundTime = Duration.ZERO;

    public Timer newTimer(Runnable task) {
        return new Timer(timers, task);
    }

    @Override
    public long nanoTime() {
        return now;
    }

    @Override
    public boolean isVirtual() {
        return true;
    }

    @Override
    public boolean mayWait() {
        return !inTask;
    }

    @Override
    public EventLoop newLoop(String name) {
        return new VirtualLoop(this);
    }

    /** Stands in for a slow callback: the loop's packets, tasks and timers wait this long, while I/O goes on. */
    public void occupy(EventLoop loop, Duration time) {
        ((VirtualLoop) loop).occupy(time);
    }

    /** Makes each piece of background work take this long, as on a slow machine. At first it takes no time. */
    public void setBackgroundTime(Duration time) {
        backgroundTime = time;
    }

    /** The work runs as a task that may itself wait, which runs the clock from within. */
    @Override
    public void background(String name, Runnable work) {
        schedule(backgroundTime, () -> {
            inTask = false;
            work.run();
        });
    }

    @Override
    public void schedule(Duration delay, Runnable task) {
        newTimer(task).start(delay);
    }

    @Override
    public boolean runUntil(BooleanSupplier condition, Duration limit) {
        return waitUntil(condition, deadline(limit));
    }

    @Override
    public boolean waitUntil(BooleanSupplier condition, long deadline) {
        long end = deadline == NEVER ? deadline(LONGEST_WAIT) : deadline;
        while (!condition.getAsBoolean()) {
            if (now >= end && timers.nextDeadline() > end) {
                if (deadline == NEVER) {
                    throw new IllegalStateException(
                            "still waiting after " + LONGEST_WAIT.toMinutes() + " virtual minutes");
                }
                return false;
            }
            parkUntil(end);
        }
        return true;
    }

    @Override
    void park(long deadline) {
        long next = timers.nextDeadline();
        if (next == NEVER && deadline == NEVER) {
            throw new IllegalStateException("waiting for ever: nothing more is scheduled on the virtual clock");
        }
        now = Math.max(now, Math.min(next, deadline));
        if (next <= now) {
            inTask = true;
            try {
                timers.takeNext().run();
            } finally {
                inTask = false;
            }
        }
    }
}
