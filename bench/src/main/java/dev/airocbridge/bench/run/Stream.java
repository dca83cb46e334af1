package dev.airocbridge.bench.run;

import dev.airocbridge.bench.model.Line;
import dev.airocbridge.bench.model.Link;
import dev.airocbridge.bench.model.Route;
import dev.airocbridge.bench.result.Gaps;
import dev.airocbridge.bench.result.Jitter;
import dev.airocbridge.bench.result.Load;
import dev.airocbridge.bench.result.Tally;
import dev.airocbridge.hci.metrics.HciMetric;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One direction of a run. An end that is a remote device has no station, and no source or sink. */
record Stream(
        String name,
        @Nullable Station from,
        @Nullable Source source,
        @Nullable Station to,
        @Nullable Sink sink) {

    /** Counters that only rise, read at one moment. */
    record Reading(
            long bytes,
            long values,
            long completed,
            long creditNanos,
            long noCreditNanos,
            long noDataNanos,
            long written,
            long read,
            long holds,
            long retransmissions,
            long droppedFrames,
            long emptyNanos,
            long channelWaitNanos,
            long silenceNanos) {}

    /** The value bytes carried, counted at the receiver if it is our board, or else at the sender. */
    long bytes() {
        return sink != null ? sink.bytes() : Objects.requireNonNull(source).bytesGone();
    }

    /** The times of the values, taken at the receiver if it is our board, or else at the sender. */
    Arrivals arrivals() {
        return sink != null ? sink.arrivals : Objects.requireNonNull(source).arrivals();
    }

    /** Marks the start of the measured time. */
    void forgetTimes() {
        arrivals().restart();
        if (sink != null) {
            sink.jitter.restart();
        }
        if (source != null) {
            source.pace().handOver.restart();
        }
        if (source instanceof RoundTripSource roundTrips) {
            roundTrips.forgetTimes();
        }
    }

    Reading read() {
        return new Reading(
                bytes(),
                sink != null ? sink.values() : Objects.requireNonNull(source).sent(),
                metric(from, HciMetric.ACL_COMPLETED),
                metric(from, HciMetric.CREDIT_TIME),
                metric(from, HciMetric.NO_CREDIT_TIME),
                metric(from, HciMetric.NO_DATA_TIME),
                metric(from, HciMetric.BYTES_WRITTEN),
                metric(to, HciMetric.BYTES_READ),
                metric(to, HciMetric.READER_HOLDS),
                onBoth(HciMetric.H5_RETRANSMISSIONS),
                onBoth(HciMetric.H5_BAD_FRAMES) + onBoth(HciMetric.H5_OUT_OF_SEQUENCE),
                source == null ? 0 : source.emptyNanos(),
                source == null ? 0 : source.creditWaitNanos(),
                arrivals().silenceNanos());
    }

    private long onBoth(HciMetric metric) {
        return metric(from, metric) + metric(to, metric);
    }

    private static long metric(@Nullable Station station, HciMetric metric) {
        return station == null ? 0 : station.controller().metric(metric);
    }

    /**
     * What was measured between two readings.
     *
     * @param heldBack whether the stack may leave a buffer free though data waits: for want of a channel's credits, or
     *     to keep it for another link. The host has then had no data only while the source's own queue was empty
     */
    Load load(
            Reading first,
            Reading last,
            double nanos,
            Watch.Reading stalls,
            Gaps gaps,
            boolean linkLost,
            boolean heldBack) {
        long noData = Math.min(
                last.noDataNanos - first.noDataNanos, heldBack ? last.emptyNanos - first.emptyNanos : Long.MAX_VALUE);
        Load.Sender sender = from == null
                ? null
                : new Load.Sender(
                        (last.creditNanos - first.creditNanos) / 1e6 / Math.max(1, last.completed - first.completed),
                        share(last.noCreditNanos - first.noCreditNanos, nanos),
                        share(noData, nanos),
                        share(last.channelWaitNanos - first.channelWaitNanos, nanos));
        double busy = Math.max(wireNanos(from, last.written - first.written), wireNanos(to, last.read - first.read));
        return new Load(
                sender,
                busy / nanos,
                stalls.stalls(),
                share(stalls.stalledNanos(), nanos),
                last.holds - first.holds,
                last.retransmissions - first.retransmissions,
                new Load.LineFaults(
                        stalls.lineStalls(),
                        share(stalls.lineStalledNanos(), nanos),
                        share(stalls.lineProvenNanos(), nanos),
                        last.droppedFrames - first.droppedFrames),
                gaps,
                linkLost);
    }

    /** A waiting time as a share, capped at 1: a wait is counted when it ends, and may have begun before the run. */
    private static double share(long waitedNanos, double nanos) {
        return Math.min(1, waitedNanos / nanos);
    }

    private static double wireNanos(@Nullable Station station, long bytes) {
        return station == null ? 0 : station.line(true).micros((double) bytes) * 1000;
    }

    /**
     * This stream's route, for the model.
     *
     * @param back the stream that flows the other way, if one does
     */
    Route route(Link link, @Nullable Link back, boolean fromCentral) {
        boolean le = link.phy().isLe();
        return new Route(
                link,
                from == null ? Line.UNSEEN : from.line(le),
                to == null ? Line.UNSEEN : to.line(le),
                back,
                fromCentral);
    }

    /** The jitter, if the values are paced or carry their own times. */
    @Nullable
    Jitter jitter() {
        return sink != null
                ? sink.jitter.read(true)
                : Objects.requireNonNull(source).pace().handOver.read(false);
    }

    /** Whether a remote sender has marked the end of its run. */
    boolean hasEnded() {
        return source == null && Objects.requireNonNull(sink).hasEnded();
    }

    boolean hasArrived() {
        return source == null || sink == null || sink.values() >= source.sent();
    }

    Tally tally(boolean drained) {
        Long sent = source == null ? null : Long.valueOf(source.sent());
        return sink == null ? new Tally(sent, null, null) : sink.tally(sent, drained);
    }
}
