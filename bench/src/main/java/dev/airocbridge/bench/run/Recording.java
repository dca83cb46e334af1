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
import org.jspecify.annotations.Nullable;

/** The counters of a run, read again and again during its measured time, and the result that they give. */
final class Recording {
    private final Session session;
    private final Watch watch;
    private final Timebase time;
    private final List<Stream> streams;
    private final List<Moment> moments = new ArrayList<>();
    private final List<Gaps> gaps = new ArrayList<>();

    private record Moment(long nanos, Watch.Reading stalls, List<Stream.Reading> readings) {}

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
        moments.add(new Moment(time.nanoTime(), watch.read(), readings));
        return last().nanos;
    }

    boolean isEmpty() {
        return moments.size() < 2;
    }

    /** Fixes the gaps as they are at the end of the measured time, before a drain adds to them. Later calls do nothing. */
    void stop() {
        for (int i = gaps.size(); i < streams.size(); i++) {
            gaps.add(gapsNow(i));
        }
    }

    /** For a stream whose silence has gone on beyond the measured time. */
    void extendSilence(int stream) {
        gaps.set(stream, gapsNow(stream));
    }

    private Gaps gapsNow(int stream) {
        long cycle = session.cycleNanos();
        return streams.get(stream).arrivals().gaps(cycle, cycle == 0 ? 0 : Math.round(nanos() / cycle));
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

    private static double kbps(int stream, Moment from, Moment to) {
        long bytes = to.readings.get(stream).bytes() - from.readings.get(stream).bytes();
        return bytes * 8e6 / (to.nanos - from.nanos);
    }

    Run result(boolean complete, boolean drained) {
        List<Route> routes = session.routes(moments.get(0).readings, last().readings);
        List<Flow> flows = new ArrayList<>();
        for (int i = 0; i < streams.size(); i++) {
            flows.add(flow(i, routes.get(i), drained));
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

    private Flow flow(int index, Route route, boolean drained) {
        Stream stream = streams.get(index);
        Moment first = moments.get(0);
        List<Flow.Sample> timeline = new ArrayList<>();
        for (int i = 1; i < moments.size(); i++) {
            Moment moment = moments.get(i);
            timeline.add(new Flow.Sample((moment.nanos - first.nanos) / 1e9, kbps(index, moments.get(i - 1), moment)));
        }
        Load load = stream.load(
                first.readings.get(index),
                last().readings.get(index),
                nanos(),
                last().stalls.since(first.stalls),
                gaps.get(index),
                !session.isOpen());
        double kbps = kbps(index, first, last());
        Ceilings ceilings = LimitModel.ceilings(route);
        Diagnosis diagnosis = Diagnosis.of(route, ceilings, kbps, nanos() / 1e9, load, session.choices(route.link()));
        return new Flow(stream.name(), stream.tally(drained), kbps, timeline, ceilings, load, diagnosis);
    }

    private @Nullable Latency latency() {
        return streams.get(0).source() instanceof RoundTripSource source ? source.latency() : null;
    }
}
