package dev.airocbridge.bench.run;

import dev.airocbridge.bench.model.LimitModel;
import dev.airocbridge.bench.model.Line;
import dev.airocbridge.bench.model.Link;
import dev.airocbridge.bench.result.Diagnosis;
import dev.airocbridge.bench.result.Flow;
import dev.airocbridge.bench.result.Latency;
import dev.airocbridge.bench.result.Load;
import dev.airocbridge.bench.result.Run;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Timebase;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** One run on a session that is ready: warm up, measure, drain, count. It all happens on the calling thread. */
final class Measurement {
    private static final long TICK = Duration.ofMillis(20).toNanos();

    /** About the slack that a controller's buffers give a host on the 2M PHY. */
    private static final long STALL = Duration.ofMillis(3).toNanos();

    private static final long SHORTEST_SAMPLE = Duration.ofMillis(200).toNanos();
    private static final int MOST_SAMPLES = 300;
    private static final int MOST_ATTEMPTS = 3;

    /** A drain in which nothing arrives for this long is over. */
    private static final long QUIET = Duration.ofSeconds(3).toNanos();

    private static final long HURRIED_DRAIN = Duration.ofMillis(800).toNanos();

    private final Session session;
    private final Plan plan;
    private final Timebase time;
    private final LongSupplier lag;
    private final Observer observer;
    private final List<Stream> streams;
    private final List<Source> sources;
    private final List<Moment> moments = new ArrayList<>();
    private long stalls;
    private long stalledNanos;
    private long plannedWakeUp;
    private boolean sleptWholeTick;
    private long leastLateness = TICK;

    private record Moment(long nanos, long stalls, long stalledNanos, long lag, List<Stream.Reading> readings) {}

    /** @param lag the time for which emulated boards have stood still */
    Measurement(Session session, Plan plan, Timebase time, LongSupplier lag, Observer observer) {
        this.session = session;
        this.plan = plan;
        this.time = time;
        this.lag = lag;
        this.observer = observer;
        this.streams = session.streams();
        this.sources =
                streams.stream().map(Stream::source).filter(Objects::nonNull).toList();
    }

    /** Hands over the result. If the run is cut short, it hands over what there is and then throws the cause. */
    void run(Consumer<Run> results) {
        boolean drained;
        try {
            plannedWakeUp = time.nanoTime();
            streamUntil(time.nanoTime() + plan.warmup().toNanos());
            for (int attempt = 1; !measure(attempt < MOST_ATTEMPTS); attempt++) {
                observer.waiting("the peer changed the link's settings; measuring again");
                moments.clear();
                streamUntil(time.nanoTime() + plan.warmup().toNanos());
            }
            drained = drain(Long.MAX_VALUE);
        } catch (CancellationException interrupted) {
            Thread.interrupted();
            if (moments.size() > 1) {
                results.accept(result(false, drainInAHurry()));
            }
            throw interrupted;
        } catch (BluetoothException failure) {
            if (moments.size() > 1) {
                results.accept(result(false, false));
            }
            throw failure;
        }
        results.accept(result(true, drained));
        if (!drained) {
            throw new DeadlineException(
                    "the link stopped carrying data, with values still queued: the controller returns no credits, or"
                            + " the peer does not answer");
        }
    }

    /**
     * Data comes in bursts, so every stretch is a whole number of connection intervals. Returns false if it gave up
     * because the link changed, as Infineon's server makes it do soon after connecting.
     */
    private boolean measure(boolean mayGiveUp) {
        session.startWatching();
        long cycle = Math.max(1, session.cycleNanos());
        long length = Math.max(1, Math.round(plan.length().toNanos() / (double) cycle)) * cycle;
        long step = (Math.max(SHORTEST_SAMPLE, length / MOST_SAMPLES) + cycle - 1) / cycle * cycle;
        for (Source source : sources) {
            if (source instanceof RoundTripSource roundTrips) {
                roundTrips.forgetTimes();
            }
        }
        long start = note().nanos;
        long end = start + length;
        for (long now = start; now < end; now = note().nanos) {
            if (moments.size() > 1) {
                int last = moments.size() - 1;
                double kbps = 0;
                for (int stream = 0; stream < streams.size(); stream++) {
                    kbps += kbps(stream, last - 1, last);
                }
                observer.progress((now - start) / 1e9, length / 1e9, kbps);
            }
            streamUntil(Math.min(end, start + ((time.nanoTime() - start) / step + 1) * step));
            if (mayGiveUp && session.hasChanged()) {
                return false;
            }
        }
        return true;
    }

    private Moment note() {
        List<Stream.Reading> readings = streams.stream().map(Stream::read).toList();
        Moment moment = new Moment(time.nanoTime(), stalls, stalledNanos, lag.getAsLong(), readings);
        moments.add(moment);
        return moment;
    }

    private void streamUntil(long deadline) {
        while (true) {
            noteLateness();
            session.checkOpen();
            long now = time.nanoTime();
            plannedWakeUp = now;
            sleptWholeTick = false;
            if (now >= deadline) {
                return;
            }
            for (int i = 0; i < sources.size(); i++) {
                sources.get(i).pump();
            }
            plannedWakeUp = Math.min(deadline, now + TICK);
            Duration wait = Duration.ofNanos(Math.max(1, plannedWakeUp - time.nanoTime()));
            if (sources.isEmpty() || !sources.get(0).awaitRoom(wait)) {
                time.sleep(wait);
                sleptWholeTick = plannedWakeUp < deadline;
            }
        }
    }

    /** Some systems round every sleep up, Windows by as much as 15 ms. Only lateness beyond the least seen is a stall. */
    private void noteLateness() {
        long late = time.nanoTime() - plannedWakeUp;
        if (sleptWholeTick) {
            leastLateness = Math.min(leastLateness, late);
        }
        if (late > (sleptWholeTick ? leastLateness + STALL : TICK)) {
            stalls++;
            stalledNanos += late;
        }
    }

    private boolean drainInAHurry() {
        try {
            return drain(time.nanoTime() + HURRIED_DRAIN);
        } catch (BluetoothException | CancellationException e) {
            return false;
        }
    }

    /** Says whether every value has left, and has arrived or had its time to. */
    private boolean drain(long deadline) {
        List<Pending<Void>> stops = sources.stream().map(Source::stop).toList();
        long patience = QUIET + 4 * session.cycleNanos();
        long progress = -1;
        long quietUntil = 0;
        while (time.nanoTime() < deadline) {
            boolean gone = stops.stream().allMatch(Pending::isDone);
            if (gone
                    && streams.stream().allMatch(Stream::hasArrived)
                    && stops.stream().noneMatch(Pending::isCompletedExceptionally)) {
                return true;
            }
            session.checkOpen();
            stops.stream().filter(Pending::isDone).forEach(Pending::await);
            long bytes = streams.stream()
                    .filter(s -> s.source() != null)
                    .mapToLong(Stream::bytes)
                    .sum();
            if (bytes != progress) {
                progress = bytes;
                quietUntil = time.nanoTime() + patience;
            } else if (time.nanoTime() >= quietUntil) {
                return gone;
            }
            time.sleep(Duration.ofNanos(TICK));
        }
        return false;
    }

    private double kbps(int stream, int from, int to) {
        Moment first = moments.get(from);
        Moment last = moments.get(to);
        long bytes =
                last.readings.get(stream).bytes() - first.readings.get(stream).bytes();
        return bytes * 8e6 / (last.nanos - first.nanos);
    }

    private Run result(boolean complete, boolean drained) {
        Moment first = moments.get(0);
        Moment last = moments.get(moments.size() - 1);
        List<Flow> flows = new ArrayList<>();
        List<Link> links = new ArrayList<>();
        for (int i = 0; i < streams.size(); i++) {
            Stream.Reading before = first.readings.get(i);
            Stream.Reading after = last.readings.get(i);
            double meanSize = (after.bytes() - before.bytes()) / (double) Math.max(1, after.values() - before.values());
            links.add(session.inForce(streams.get(i), (int) Math.round(meanSize)));
        }
        for (int i = 0; i < streams.size(); i++) {
            int other = streams.size() - 1 - i;
            Link link = links.get(i);
            flows.add(flow(
                    i,
                    other == i
                            ? link
                            : link.opposite(links.get(other), streams.get(other).line(plan.isLe())),
                    drained));
        }
        double seconds = (last.nanos - first.nanos) / 1e9;
        Line line = streams.get(0).line(plan.isLe());
        List<String> notes = session.notes(links.get(0));
        if (!drained) {
            notes.add("The run did not drain, so values that were still under way are not counted as lost.");
        }
        return new Run(session.settings(), links.get(0), line, seconds, complete, flows, latency(), notes);
    }

    private Flow flow(int index, Link link, boolean drained) {
        Stream stream = streams.get(index);
        Moment first = moments.get(0);
        Moment last = moments.get(moments.size() - 1);
        double nanos = (double) (last.nanos - first.nanos);
        List<Flow.Sample> timeline = new ArrayList<>();
        for (int i = 1; i < moments.size(); i++) {
            timeline.add(new Flow.Sample((moments.get(i).nanos - first.nanos) / 1e9, kbps(index, i - 1, i)));
        }
        Load load = stream.load(
                first.readings.get(index),
                last.readings.get(index),
                nanos,
                Math.max(last.stalls - first.stalls, last.lag > first.lag ? 1 : 0),
                (double) Math.max(last.stalledNanos - first.stalledNanos, last.lag - first.lag));
        double kbps = kbps(index, 0, moments.size() - 1);
        Line line = stream.line(plan.isLe());
        return new Flow(
                stream.name(),
                stream.tally(drained),
                kbps,
                timeline,
                LimitModel.ceilings(link, line),
                load,
                Diagnosis.of(link, line, kbps, nanos / 1e9, load));
    }

    private @Nullable Latency latency() {
        return !sources.isEmpty() && sources.get(0) instanceof RoundTripSource source ? source.latency() : null;
    }
}
