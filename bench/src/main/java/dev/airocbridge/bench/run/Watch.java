package dev.airocbridge.bench.run;

import dev.airocbridge.hci.time.Timebase;
import java.time.Duration;
import java.util.List;

/** Paces the benchmark's thread, and at each tick looks for stalls: of this machine, and of the lines to the boards. */
final class Watch {
    static final long TICK = Duration.ofMillis(5).toNanos();

    /** No run suffers from a shorter stall of the host. */
    private static final long SHORTEST_STALL = Duration.ofMillis(3).toNanos();

    /** Some systems round every sleep up, Windows by as much as 15 ms. */
    private static final long COARSEST_TIMER = Duration.ofMillis(20).toNanos();

    private final Rig rig;
    private final Timebase time;
    private final List<LineWatch> lines;
    private long stall = SHORTEST_STALL;
    private long stalls;
    private long stalledNanos;
    private long leastLateness = COARSEST_TIMER;
    private long lastTick;
    private long lastLag;
    private long plannedWakeUp;
    private boolean sleptWholeTick;

    /** Counters that only rise, read at one moment. {@code lag} is the time for which emulated boards stood still. */
    record Reading(
            long stalls, long stalledNanos, long lag, long lineStalls, long lineStalledNanos, long lineProvenNanos) {
        /**
         * The difference from an earlier reading. Lag is this machine's fault as well, and is counted with its stalls.
         */
        Reading since(Reading then) {
            return new Reading(
                    Math.max(stalls - then.stalls, lag > then.lag ? 1 : 0),
                    Math.max(stalledNanos - then.stalledNanos, lag - then.lag),
                    lag - then.lag,
                    lineStalls - then.lineStalls,
                    lineStalledNanos - then.lineStalledNanos,
                    lineProvenNanos - then.lineProvenNanos);
        }
    }

    Watch(Rig rig, boolean le) {
        this.rig = rig;
        this.time = rig.time();
        this.lines = rig.allStations().stream()
                .map(station -> new LineWatch(station.controller(), station.line(le)))
                .toList();
    }

    /** A stall that the controller's buffers ride out does no harm, and is not counted. */
    void ignoreStallsUpTo(long nanos) {
        stall = Math.max(SHORTEST_STALL, nanos);
    }

    /** Restarts the timing after other work on this thread, so that the work is not counted as a stall. */
    void resume() {
        lastTick = time.nanoTime();
        lastLag = rig.lagNanos();
        plannedWakeUp = lastTick;
    }

    /** Looks for stalls; call it on waking. Only lateness beyond the least that was ever seen is a stall. */
    void tick(boolean faltering) {
        long now = time.nanoTime();
        long late = Math.max(0, now - plannedWakeUp);
        if (sleptWholeTick) {
            leastLateness = Math.min(leastLateness, late);
        }
        if (late > (sleptWholeTick ? leastLateness + stall : Math.max(COARSEST_TIMER, stall))) {
            stalls++;
            stalledNanos += late;
        }
        long lag = rig.lagNanos();
        long stoodStill = Math.max(0, Math.max(late - leastLateness, lag - lastLag));
        long running = Math.max(0, now - lastTick - stoodStill);
        for (int i = 0; i < lines.size(); i++) {
            lines.get(i).check(running, stoodStill, faltering);
        }
        lastTick = now;
        lastLag = lag;
        plannedWakeUp = now;
        sleptWholeTick = false;
    }

    /** Waits for the next tick or the deadline, or until the first source's queue has room again. */
    void pause(long deadline, List<Source> sources) {
        plannedWakeUp = Math.min(deadline, lastTick + TICK);
        Duration wait = Duration.ofNanos(Math.max(1, plannedWakeUp - time.nanoTime()));
        if (sources.isEmpty() || !sources.get(0).awaitRoom(wait)) {
            time.sleep(wait);
            sleptWholeTick = plannedWakeUp < deadline;
        }
    }

    Reading read() {
        return new Reading(
                stalls,
                stalledNanos,
                rig.lagNanos(),
                lines.stream().mapToLong(LineWatch::stalls).sum(),
                lines.stream().mapToLong(LineWatch::stalledNanos).sum(),
                lines.stream().mapToLong(LineWatch::provenNanos).sum());
    }
}
