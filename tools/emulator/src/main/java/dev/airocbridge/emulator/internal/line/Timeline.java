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
 * <p>Hosts are not charged for that lateness. What they send after a late hand-over is dated back by as much, and a
 * decision against them {@linkplain #waitForHosts waits} until they have had their time. The model then catches up,
 * so that rates stay true by the wall clock. Only a delay too long for that is written off, as {@link #lag()}.
 */
public final class Timeline {
    public static final long MICROSECOND = 1_000;
    public static final long MILLISECOND = 1_000_000;
    public static final long SECOND = 1_000_000_000;

    private static final long MOST_BEHIND = 25 * MILLISECOND;
    private static final long GRACE_PERIOD = 10 * MILLISECOND;
    private static final long SHORTEST_WAIT = 100 * MICROSECOND;

    private final EventLoop loop;
    private final LongSupplier stolen;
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

    /** @param stolen time that has passed beside the loop's; with it a test on a virtual clock holds the model up */
    public Timeline(EventLoop loop, LongSupplier stolen) {
        this.stolen = stolen;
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

    /** The way into the model from any other thread. */
    public synchronized <T> T call(Supplier<T> work) {
        if (running) {
            return work.get();
        }
        now = Math.max(now, Math.min(outside(), nextDeadline()));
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

    /** Nothing in the model shows before a USB latency has passed, so that much of its work can share one wake-up. */
    void noteLatency(long latency) {
        leeway = Math.min(leeway, latency);
    }

    /** Notes that bytes which were due now are going to a host. */
    void handOver() {
        long outside = writeOff(now);
        if (outside - now >= lateness || outside >= graceEnd) {
            lateness = outside - now;
            graceEnd = outside + GRACE_PERIOD;
        }
    }

    /** When a host would have sent what it sends now, had the model been punctual. */
    long hostTime() {
        long outside = writeOff(nextDeadline());
        return outside < graceEnd ? outside - lateness : outside;
    }

    /** If hosts are still owed time, stops the clock, arranges for the alarm to go off again, and returns true. */
    public boolean waitForHosts(Alarm retry) {
        if (lateness == 0 || outside() + SHORTEST_WAIT >= owedUntil()) {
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
        long limit = writeOff(nextDeadline());
        running = true;
        try {
            runDue(limit);
        } finally {
            running = false;
            plan();
        }
    }

    /** Returns the time outside, less what the model at that point is too far behind to make up. */
    private long writeOff(long point) {
        long outside = outside();
        long excess = outside - point - MOST_BEHIND;
        if (point == TimeSource.NEVER || excess <= 0) {
            return outside;
        }
        lag += excess;
        graceEnd -= excess;
        laggedUntil = point + SECOND;
        return outside - excess;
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
            wakeUp.startAt(plannedWakeUp + lag - stolen.getAsLong());
        }
    }

    private long outside() {
        return loop.nanoTime() + stolen.getAsLong() - lag;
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
