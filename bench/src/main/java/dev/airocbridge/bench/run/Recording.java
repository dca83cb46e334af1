package dev.airocbridge.bench.run;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.bench.model.Ceilings;
import dev.airocbridge.bench.model.LimitModel;
import dev.airocbridge.bench.model.Route;
import dev.airocbridge.bench.result.Diagnosis;
import dev.airocbridge.bench.result.Flow;
import dev.airocbridge.bench.result.Gaps;
import dev.airocbridge.bench.result.Jitter;
import dev.airocbridge.bench.result.Latency;
import dev.airocbridge.bench.result.LinkResult;
import dev.airocbridge.bench.result.Load;
import dev.airocbridge.bench.result.Run;
import dev.airocbridge.bench.result.Tally;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.time.Timebase;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The counters of a run, read again and again during its measured time, and the result that they give. */
final class Recording {
    private final Sessions session;
    private final Watch watch;
    private final Timebase time;
    private final List<Stream> streams;
    private final List<Moment> moments = new ArrayList<>();
    private final List<Gaps> gaps = new ArrayList<>();
    private final List<@Nullable Jitter> jitters = new ArrayList<>();
    private Watch.@Nullable Reading stallsInSilence;
    private long sduNanos;

    /** The counters at one sample. The last two count H5's frames on all of our lines. */
    private record Moment(
            long nanos, Watch.Reading stalls, List<Stream.Reading> readings, long repeated, long dropped) {}

    Recording(Sessions session, Watch watch, Timebase time) {
        this.session = session;
        this.watch = watch;
        this.time = time;
        this.streams = session.streams();
    }

    /** Forgets what was recorded before, and returns the time. */
    long start() {
        discard();
        streams.forEach(Stream::forgetTimes);
        return sample();
    }

    /** Sets the time that one SDU or one paced value is expected to take; otherwise 0. */
    void expectValuesEvery(long nanos) {
        sduNanos = nanos;
    }

    void discard() {
        moments.clear();
    }

    /** Reads the counters, and returns the time. */
    long sample() {
        List<Stream.Reading> readings = streams.stream().map(Stream::read).toList();
        moments.add(new Moment(
                time.nanoTime(),
                watch.read(),
                readings,
                session.metric(HciMetric.H5_RETRANSMISSIONS),
                session.metric(HciMetric.H5_BAD_FRAMES) + session.metric(HciMetric.H5_OUT_OF_SEQUENCE)));
        return last().nanos;
    }

    boolean isEmpty() {
        return moments.size() < 2;
    }

    /**
     * Records the gaps as they are at the end of the measured time, before a drain adds to them. Later calls do
     * nothing.
     */
    void stop() {
        for (int i = gaps.size(); i < streams.size(); i++) {
            gaps.add(gapsNow(i));
            jitters.add(streams.get(i).jitter());
        }
    }

    /** Whether a value has passed since the measured time. */
    boolean hasCarriedMore(int stream) {
        return streams.get(stream).arrivals().silenceNanos() < time.nanoTime() - last().nanos
                || streams.get(stream).bytes() != last().readings.get(stream).bytes();
    }

    boolean hasStopped(int stream) {
        return !hasCarriedMore(stream) && streams.get(stream).arrivals().silenceNanos() > toleratedNanos(stream);
    }

    boolean endedInSilence() {
        return gaps.stream().anyMatch(Gaps::endedInSilence);
    }

    /** For each stream that has stopped, adds the silence after the measured time, and the stalls seen during it. */
    void extendSilences() {
        for (int i = 0; i < streams.size(); i++) {
            if (hasStopped(i)) {
                gaps.set(i, gapsNow(i));
                stallsInSilence = watch.read();
            }
        }
    }

    /** The longest silence that is not a stop. Time for which this machine was stalled is added to it. */
    private long toleratedNanos(int stream) {
        if (streams.get(stream).hasEnded()) {
            return Long.MAX_VALUE;
        }
        return streams.get(stream).arrivals().toleratedNanos(Math.max(session.cycleNanos(), sduNanos))
                + watch.read().since(moments.get(0).stalls).stalledNanos();
    }

    private Gaps gapsNow(int stream) {
        long cycle = session.cycleNanos();
        return streams.get(stream)
                .arrivals()
                .gaps(toleratedNanos(stream), cycle == 0 ? 0 : Math.round(nanos() / cycle));
    }

    /** The goodput of all streams between the last two samples. */
    double latestKbps() {
        double kbps = 0;
        for (int stream = 0; stream < streams.size(); stream++) {
            kbps += kbps(stream, moments.get(moments.size() - 2), last());
        }
        return kbps;
    }

    private Moment last() {
        return moments.get(moments.size() - 1);
    }

    private double nanos() {
        return (double) (last().nanos - moments.get(0).nanos);
    }

    /** The time that the goodput covers. A peer's own run begins before the first sample. */
    private double goodputNanos() {
        Sink sink = streams.get(0).sink();
        return sink != null && streams.get(0).hasEnded() && sink.spanNanos() > 0 ? (double) sink.spanNanos() : nanos();
    }

    private double totalKbps() {
        return IntStream.range(0, streams.size()).mapToDouble(this::kbps).sum();
    }

    private double kbps(int stream) {
        Sink sink = streams.get(stream).sink();
        if (sink != null && streams.get(stream).hasEnded()) {
            return sink.spanKbps();
        }
        return isLong(stream) && !gaps.get(stream).endedInSilence()
                ? kbpsBetweenValues(stream, moments.get(0), last())
                : kbps(stream, moments.get(0), last());
    }

    /** Whether a stream's values are so long, or so slowly paced, that one more or less in a period would show. */
    private boolean isLong(int stream) {
        Stream.Reading reading = last().readings.get(stream);
        return (reading.bytes() > AttBearer.MAX_VALUE_LENGTH * reading.values() || session.periodNanos() != 0)
                && sduNanos > session.cycleNanos();
    }

    private static double kbps(int stream, Moment from, Moment to) {
        long bytes = to.readings.get(stream).bytes() - from.readings.get(stream).bytes();
        return bytes * 8e6 / (to.nanos - from.nanos);
    }

    /** The goodput from the last value before one sample to the last value before another. */
    private static double kbpsBetweenValues(int stream, Moment from, Moment to) {
        long period = to.nanos - from.nanos;
        long silence = to.readings.get(stream).silenceNanos();
        double kbps = kbps(stream, from, to);
        return silence < period
                ? kbps
                        * period
                        / (double) (period - silence + from.readings.get(stream).silenceNanos())
                : kbps;
    }

    Run result(boolean complete, boolean drained) {
        // Read once, since a remote device goes on sending, and the links must add up to the total.
        List<Tally> tallies = IntStream.range(0, streams.size())
                .mapToObj(i -> session.tally(i, drained))
                .toList();
        List<Route> routes = session.routes(moments.get(0).readings, last().readings);
        List<Ceilings> ceilings = IntStream.range(0, session.directions())
                .mapToObj(i -> LimitModel.ceilings(
                        session.shared(routes, i), directionKbps(i), totalKbps() - directionKbps(i)))
                .toList();
        // Two directions hinder each other, so it is their sum that can be held against the ceilings.
        Ceilings both = ceilings.stream().reduce(Ceilings::plus).orElseThrow();
        List<Flow> flows = new ArrayList<>();
        for (int i = 0; i < session.directions(); i++) {
            Route route = session.shared(routes, i);
            Load load = load(route, i);
            Diagnosis diagnosis =
                    Diagnosis.of(route, both, totalKbps(), nanos() / 1e9, load, session.choices(routes, i));
            if (session.periodNanos() != 0 && streams.get(i).source() != null) {
                double askedKbps = 8e6 * route.link().size() * route.links() / session.periodNanos();
                diagnosis = diagnosis.paced(askedKbps, directionKbps(i), session.cycleNanos() / nanos(), load);
            }
            flows.add(new Flow(
                    streams.get(i).name(),
                    sum(tallies, session.inDirection(i)),
                    directionKbps(i),
                    timeline(session.inDirection(i).toArray()),
                    ceilings.get(i),
                    load,
                    diagnosis,
                    session.farEnd(),
                    jitter(i)));
        }
        Route route = routes.get(0);
        List<String> notes = session.notes(routes);
        if (!drained) {
            notes.add("The run did not drain, so values that were still under way are not counted as lost.");
        }
        int several = session.all().size() > 1 ? session.all().size() : 0;
        return new Run(
                session.first().settings(),
                route.link(),
                route.line(),
                goodputNanos() / 1e9,
                complete,
                flows,
                latency(),
                notes,
                session.first().request(),
                IntStream.range(0, several)
                        .mapToObj(i -> link(i, routes, tallies))
                        .toList());
    }

    /** The worst jitter in one direction. */
    private @Nullable Jitter jitter(int direction) {
        return session.inDirection(direction)
                .mapToObj(i -> jitters.get(i))
                .filter(Objects::nonNull)
                .max(Comparator.comparingDouble(Jitter::deviationMs))
                .orElse(null);
    }

    private double directionKbps(int direction) {
        return session.inDirection(direction).mapToDouble(this::kbps).sum();
    }

    private static Tally sum(List<Tally> tallies, IntStream numbers) {
        return numbers.mapToObj(tallies::get).reduce(Tally::plus).orElseThrow();
    }

    private LinkResult link(int link, List<Route> routes, List<Tally> tallies) {
        return new LinkResult(
                session.all().get(link).peer(),
                routes.get(link * session.directions()).link(),
                session.onLink(link).mapToDouble(this::kbps).sum(),
                sum(tallies, session.onLink(link)),
                session.onLink(link)
                        .mapToDouble(i -> gaps.get(i).longestMs())
                        .max()
                        .orElseThrow(),
                session.onLink(link).anyMatch(i -> gaps.get(i).endedInSilence()),
                timeline(session.onLink(link).toArray()));
    }

    /**
     * The goodput of some streams in each sample. Round trips and long SDUs are timed from one to another, or a sample
     * that holds one more than the next would look quicker.
     */
    private List<Flow.Sample> timeline(int[] numbers) {
        boolean roundTrips = session.first().settings().mode().isRoundTrip();
        List<Flow.Sample> timeline = new ArrayList<>();
        for (int i = 1; i < moments.size(); i++) {
            Moment from = moments.get(i - 1);
            Moment to = moments.get(i);
            double kbps = IntStream.of(numbers)
                    .mapToDouble(stream ->
                            roundTrips || isLong(stream) ? kbpsBetweenValues(stream, from, to) : kbps(stream, from, to))
                    .sum();
            timeline.add(new Flow.Sample((to.nanos - moments.get(0).nanos) / 1e9, kbps));
        }
        return timeline;
    }

    private Load load(Route route, int direction) {
        Moment first = moments.get(0);
        Watch.Reading stalls =
                Objects.requireNonNullElse(stallsInSilence, last().stalls).since(first.stalls);
        boolean heldBack = route.links() > 1 || route.link().channel() != null;
        return Load.shared(
                session.inDirection(direction)
                        .mapToObj(i -> streams.get(i)
                                .load(
                                        first.readings.get(i),
                                        last().readings.get(i),
                                        nanos(),
                                        stalls,
                                        gaps.get(i),
                                        !session.isOpen(),
                                        heldBack))
                        .toList(),
                last().repeated - first.repeated,
                last().dropped - first.dropped);
    }

    private @Nullable Latency latency() {
        return streams.get(0).source() instanceof RoundTripSource source ? source.latency() : null;
    }
}
