package dev.airocbridge.bench.run;

import dev.airocbridge.bench.model.Ceilings;
import dev.airocbridge.bench.model.LimitModel;
import dev.airocbridge.bench.model.Route;
import dev.airocbridge.bench.result.Diagnosis;
import dev.airocbridge.bench.result.Flow;
import dev.airocbridge.bench.result.Gaps;
import dev.airocbridge.bench.result.Latency;
import dev.airocbridge.bench.result.Load;
import dev.airocbridge.bench.result.Run;
import dev.airocbridge.hci.time.Timebase;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The counters of a run, read again and again during its measured time, and the result that they give. */
final class Recording {
    private final Session session;
    private final Watch watch;
    private final Timebase time;
    private final List<Stream> streams;
    private final List<Moment> moments = new ArrayList<>();
    private final List<Gaps> gaps = new ArrayList<>();
    private Watch.@Nullable Reading stallsInSilence;

    /**
     * The counters at one sample.
     *
     * @param silence the time since the first stream's last value
     */
    private record Moment(long nanos, long silence, Watch.Reading stalls, List<Stream.Reading> readings) {}

    Recording(Session session, Watch watch, Timebase time) {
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

    void discard() {
        moments.clear();
    }

    /** Reads the counters, and returns the time. */
    long sample() {
        List<Stream.Reading> readings = streams.stream().map(Stream::read).toList();
        moments.add(new Moment(time.nanoTime(), streams.get(0).arrivals().silenceNanos(), watch.read(), readings));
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
        return streams.get(stream).arrivals().toleratedNanos(session.cycleNanos())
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

    private double totalKbps() {
        return IntStream.range(0, streams.size()).mapToDouble(this::kbps).sum();
    }

    private double kbps(int stream) {
        return kbps(stream, moments.get(0), last());
    }

    private static double kbps(int stream, Moment from, Moment to) {
        long bytes = to.readings.get(stream).bytes() - from.readings.get(stream).bytes();
        return bytes * 8e6 / (to.nanos - from.nanos);
    }

    Run result(boolean complete, boolean drained) {
        List<Route> routes = session.routes(moments.get(0).readings, last().readings);
        List<Ceilings> ceilings = IntStream.range(0, streams.size())
                .mapToObj(i -> LimitModel.ceilings(routes.get(i), kbps(i), totalKbps() - kbps(i)))
                .toList();
        // Two directions hinder each other, so it is their sum that can be held against the ceilings.
        Ceilings both = ceilings.stream().reduce(Ceilings::plus).orElseThrow();
        List<Flow> flows = new ArrayList<>();
        for (int i = 0; i < streams.size(); i++) {
            Route route = routes.get(i);
            Load load = load(i);
            Diagnosis diagnosis =
                    Diagnosis.of(route, both, totalKbps(), nanos() / 1e9, load, session.choices(route.link()));
            Stream stream = streams.get(i);
            flows.add(new Flow(
                    stream.name(), stream.tally(drained), kbps(i), timeline(i), ceilings.get(i), load, diagnosis));
        }
        Route route = routes.get(0);
        List<String> notes = session.notes(route.link());
        if (!drained) {
            notes.add("The run did not drain, so values that were still under way are not counted as lost.");
        }
        return new Run(
                session.settings(),
                route.link(),
                route.line(),
                nanos() / 1e9,
                complete,
                flows,
                latency(),
                notes,
                session.request());
    }

    /**
     * A stream's goodput in each sample. Round trips are timed from answer to answer, or a sample that holds one more
     * than the next would look quicker.
     */
    private List<Flow.Sample> timeline(int stream) {
        List<Flow.Sample> timeline = new ArrayList<>();
        for (int i = 1; i < moments.size(); i++) {
            Moment from = moments.get(i - 1);
            Moment to = moments.get(i);
            double kbps = kbps(stream, from, to);
            if (session.settings().mode().isRoundTrip() && to.silence < to.nanos - from.nanos) {
                kbps *= (to.nanos - from.nanos) / (double) (to.nanos - to.silence - from.nanos + from.silence);
            }
            timeline.add(new Flow.Sample((to.nanos - moments.get(0).nanos) / 1e9, kbps));
        }
        return timeline;
    }

    private Load load(int stream) {
        Moment first = moments.get(0);
        return streams.get(stream)
                .load(
                        first.readings.get(stream),
                        last().readings.get(stream),
                        nanos(),
                        Objects.requireNonNullElse(stallsInSilence, last().stalls)
                                .since(first.stalls),
                        gaps.get(stream),
                        !session.isOpen());
    }

    private @Nullable Latency latency() {
        return streams.get(0).source() instanceof RoundTripSource source ? source.latency() : null;
    }
}
