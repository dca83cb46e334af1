package dev.airocbridge.emulator.internal.line;

import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.TimeSource;
import dev.airocbridge.hci.time.internal.Timer;
import java.util.PriorityQueue;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The model's clock, in nanoseconds, and the lock on all of its state. Each alarm sees exactly its own deadline as
 * {@link #now()}, however late the thread woke.
 *
 * <p>Hosts do not suffer from that lateness. What they send after a late delivery is dated back by as much, and a
 * connection event that has run out of data {@linkplain #waitForHosts waits} until they have had their time. The model
 * then catches up, so that rates stay true by the wall clock. A delay too long for that is skipped, and counted as
 * {@link #lag()}.
 */
public final class Timeline {
    public static final long MICROSECOND = 1_000;
    public static final long MILLISECOND = 1_000_000;
    public static final long SECOND = 1_000_000_000;

    private static final long MOST_BEHIND = 25 * MILLISECOND;
    private static final long GRACE_PERIOD = 10 * MILLISECOND;
    private static final long SHORTEST_WAIT = 100 * MICROSECOND;

    private final EventLoop loop;
    private final LongSupplier extraDelay;
    private final Timer wakeUp;
    private final PriorityQueue<Alarm> alarms = new PriorityQueue<>(Timeline::compare);
    private long alarmsSet;
    private long now;
    private long leeway;
    private long lag;
    private long laggedUntil;
    private long plannedWakeUp = TimeSource.NEVER;
    private boolean running;

    private long lateness;
    private long graceEnd;
    private @Nullable Alarm waiting;

    /**
     * Makes a timeline on this loop.
     *
     * @param extraDelay extra time that has passed beyond the loop's, with which a test on a virtual clock imitates a busy
     *     machine
     */
    public Timeline(EventLoop loop, LongSupplier extraDelay) {
        this.extraDelay = extraDelay;
        this.loop = loop;
        this.now = loop.nanoTime();
        this.leeway = loop.time().isVirtual() ? 0 : MILLISECOND;
        this.wakeUp = loop.newTimer(this::advance);
        loop.setPoller(() -> {
            advance();
            return false;
        });
    }

    public long now() {
        return now;
    }

    public synchronized long lag() {
        return lag;
    }

    /** Whether the model has just stood still, so that hosts' deadlines may have passed through no fault of theirs. */
    public boolean hasJustLagged() {
        return now < laggedUntil;
    }

    public TimeSource source() {
        return loop.time();
    }

    public Alarm alarm(Runnable task) {
        return new Alarm(this, task);
    }

    /** Runs work on the model under its lock, from any thread. */
    public synchronized <T> T call(Supplier<T> work) {
        if (running) {
            return work.get();
        }
        now = Math.max(now, Math.min(realTime(), nextDeadline()));
        try {
            return work.get();
        } finally {
            long wanted = nextWakeUp();
            if (wanted < plannedWakeUp) {
                plannedWakeUp = wanted;
                loop.wake();
            }
        }
    }

    public void run(Runnable work) {
        call(() -> {
            work.run();
            return true;
        });
    }

    /**
     * Limits how late an alarm may run to the USB latency. No host can see the model sooner, so alarms within that time
     * can share one wake-up.
     */
    void noteLatency(long latency) {
        leeway = Math.min(leeway, latency);
    }

    /** Notes how late the bytes that are due now reach a host. */
    void handOver() {
        long realTime = skipLag(now);
        if (realTime - now >= lateness || realTime >= graceEnd) {
            lateness = realTime - now;
            graceEnd = realTime + GRACE_PERIOD;
        }
    }

    /** When a host would have sent what it sends now, had the model been punctual. */
    long hostTime() {
        long realTime = skipLag(nextDeadline());
        return realTime < graceEnd ? realTime - lateness : realTime;
    }

    /**
     * If hosts still need time to react to a late delivery, stops the clock, arranges for the alarm to go off again,
     * and returns true.
     */
    public boolean waitForHosts(Alarm retry) {
        if (lateness == 0 || realTime() + SHORTEST_WAIT >= owedUntil()) {
            return false;
        }
        waiting = retry;
        return true;
    }

    private long owedUntil() {
        return Math.min(now + lateness, graceEnd);
    }

    void add(Alarm alarm) {
        alarm.order = alarmsSet++;
        alarm.set = true;
        alarms.add(alarm);
    }

    void remove(Alarm alarm) {
        alarm.set = false;
        alarms.remove(alarm);
    }

    private synchronized void advance() {
        Alarm retry = waiting;
        if (retry != null && retry.set) {
            retry.at(retry.deadline); // behind whatever the hosts have sent meanwhile
        }
        waiting = null;
        long limit = skipLag(nextDeadline());
        running = true;
        try {
            runDue(limit);
        } finally {
            running = false;
            plan();
        }
    }

    /**
     * Returns the real time, after adding to {@link #lag()} any delay since {@code point} that is too long to catch up.
     */
    private long skipLag(long point) {
        long realTime = realTime();
        long excess = realTime - point - MOST_BEHIND;
        if (point == TimeSource.NEVER || excess <= 0) {
            return realTime;
        }
        lag += excess;
        graceEnd -= excess;
        laggedUntil = point + SECOND;
        return realTime - excess;
    }

    private void runDue(long limit) {
        while (waiting == null && nextDeadline() <= limit) {
            Alarm alarm = alarms.remove();
            alarm.set = false;
            now = alarm.deadline;
            alarm.task.run();
        }
    }

    private void plan() {
        if (waiting != null) {
            waiting.at(now);
        }
        plannedWakeUp = waiting != null ? owedUntil() : nextWakeUp();
        if (plannedWakeUp == TimeSource.NEVER) {
            wakeUp.cancel();
        } else {
            wakeUp.startAt(plannedWakeUp + lag - extraDelay.getAsLong());
        }
    }

    private long realTime() {
        return loop.nanoTime() + extraDelay.getAsLong() - lag;
    }

    private long nextWakeUp() {
        long earliest = TimeSource.NEVER;
        for (Alarm alarm : alarms) {
            earliest = Math.min(earliest, alarm.deadline + (alarm.urgent ? 0 : leeway));
        }
        return earliest;
    }

    private long nextDeadline() {
        Alarm next = alarms.peek();
        return next == null ? TimeSource.NEVER : next.deadline;
    }

    private static int compare(Alarm a, Alarm b) {
        return a.deadline != b.deadline ? Long.compare(a.deadline, b.deadline) : Long.compare(a.order, b.order);
    }
}
