package dev.airocbridge.bench.run;

import dev.airocbridge.bench.model.LimitModel;
import dev.airocbridge.bench.model.Route;
import dev.airocbridge.bench.result.Run;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Timebase;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;

/** One run on a session that is ready: warm up, measure, drain, count. It all happens on the calling thread. */
final class Measurement {
    private static final long SHORTEST_SAMPLE = Duration.ofMillis(200).toNanos();
    private static final int MOST_SAMPLES = 300;
    private static final int MOST_ATTEMPTS = 3;

    /** A sample below this share of the model's forecast is a reason to watch the lines. */
    private static final double HEALTHY_SHARE = 0.9;

    /**
     * A silence is a reason to watch the lines if it is this much longer than the stream needs. At most
     * {@code LONGEST_UNWATCHED} of the need is put down to the connection interval.
     */
    private static final long SILENCE_MARGIN = Duration.ofMillis(10).toNanos();

    private static final long LONGEST_UNWATCHED = Duration.ofMillis(50).toNanos();

    /** A drain in which nothing arrives for this long is over. */
    private static final long QUIET = Duration.ofSeconds(3).toNanos();

    private static final long HURRIED_DRAIN = Duration.ofMillis(800).toNanos();

    /** The last credit of a drain may be this late, which is no reason to watch the lines. */
    private static final long LONE_CREDIT = Duration.ofMillis(300).toNanos();

    /** A peer's run is followed for no longer, unless the user has given a length. */
    private static final long LONGEST_FOLLOWED = Duration.ofMinutes(10).toNanos();

    private final Sessions session;
    private final Plan plan;
    private final Timebase time;
    private final Observer observer;
    private final List<Stream> streams;
    private final List<Source> sources;
    private final Watch watch;
    private final Recording recording;
    private double expectedKbps;
    private long usualSilence;

    /** The time that one SDU or one paced value takes, which can be many seconds; otherwise 0. */
    private long sduNanos;

    private boolean behind;

    /** Whether the measured time goes on until the peer ends its run. */
    private boolean toPeersEnd;

    Measurement(Rig rig, Sessions session, Plan plan, Observer observer) {
        this.session = session;
        this.plan = plan;
        this.time = rig.time();
        this.observer = observer;
        this.streams = session.streams();
        this.sources =
                streams.stream().map(Stream::source).filter(Objects::nonNull).toList();
        this.watch = new Watch(rig, plan.isLe());
        this.recording = new Recording(session, watch, time);
    }

    /**
     * Measures, and passes the result to {@code results}. If the run is cut short, it passes on what there is and then
     * throws the cause.
     */
    void run(Consumer<Run> results) {
        boolean drained;
        try {
            if (session.first().exchange().isLedByPeer()) {
                follow();
            } else {
                lead();
            }
            recording.stop();
            awaitSignsOfLife();
            drained = drain(Long.MAX_VALUE);
            recording.extendSilences();
            if (drained && !recording.endedInSilence()) {
                session.finish();
            }
        } catch (CancellationException interrupted) {
            Thread.interrupted();
            if (!recording.isEmpty()) {
                recording.stop();
                results.accept(recording.result(false, drainInAHurry()));
            }
            throw interrupted;
        } catch (BluetoothException failure) {
            if (!recording.isEmpty()) {
                recording.stop();
                recording.extendSilences();
                results.accept(recording.result(false, false));
            }
            throw failure;
        }
        results.accept(recording.result(true, drained));
        if (!drained) {
            throw new DeadlineException(
                    "the link stopped carrying data, with values still queued: the controller returns no credits, or"
                            + " the peer does not answer");
        }
    }

    private void lead() {
        warmUp();
        for (int attempt = 1; !measure(attempt < MOST_ATTEMPTS); attempt++) {
            observer.waiting("the peer changed the link's settings; measuring again");
            recording.discard();
            warmUp();
        }
    }

    /** Measures a remote sender's run from its start. It may be brief, so there is no warm-up and no second attempt. */
    private void follow() {
        consultModel();
        toPeersEnd = plan.selection().lengthIsOpen()
                && session.first().exchange().kind().senderEndsRun();
        measure(false);
    }

    /**
     * Streams without measuring. The warm-up lasts at least until the first connection event, before which nothing can
     * flow.
     */
    private void warmUp() {
        behind = false;
        consultModel();
        session.start();
        streamUntil(time.nanoTime()
                + Math.max(plan.warmup().toNanos(), session.cycleNanos() + Watch.TICK + sduNanos * 5 / 2));
        consultModel(); // the warm-up has shown whether values are packed, and how long a remote device makes them
    }

    /** Tells the sources how much to queue, and the watch what is usual. */
    private void consultModel() {
        List<Route> routes = session.routesSoFar();
        Route route = session.shared(routes, 0);
        expectedKbps = LimitModel.estimate(route);
        for (int i = 0; i < streams.size(); i++) {
            if (streams.get(i).source() instanceof QueueSource source) {
                source.expect(routes.get(i), expectedKbps / route.links());
            }
        }
        long valueNanos = Math.round(1000 * Math.max(route.airMicros(), route.lineMicros()));
        usualSilence = Math.min(session.cycleNanos() * 3 / 2, LONGEST_UNWATCHED)
                + 3L * route.links() * valueNanos
                + SILENCE_MARGIN;
        sduNanos = plan.usesChannel() ? Math.round(8e6 * route.link().size() * streams.size() / expectedKbps) : 0;
        sduNanos = Math.max(sduNanos, session.periodNanos());
        if (session.periodNanos() != 0) {
            expectedKbps = Math.min(expectedKbps, 8e6 * route.link().size() * streams.size() / session.periodNanos());
            usualSilence += session.periodNanos();
        }
        recording.expectValuesEvery(sduNanos);
        if (!route.link().mode().isRoundTrip()) {
            watch.ignoreStallsUpTo(Math.round(
                            1000 * route.bufferedMicros() - 1e6 * route.line().latencyMs())
                    - valueNanos);
        }
        watch.resume();
    }

    /**
     * Streams and takes samples. Data comes in bursts, so each sampling period is a whole number of connection
     * intervals. Returns false if it gave up because the link changed, as Infineon's server makes it do soon after
     * connecting.
     */
    private boolean measure(boolean mayGiveUp) {
        session.startWatching();
        long cycle = Math.max(1, session.cycleNanos());
        long length = Math.max(1, Math.round(Math.max(plan.length().toNanos(), 3 * sduNanos) / (double) cycle)) * cycle;
        long step = (Math.max(Math.max(SHORTEST_SAMPLE, sduNanos * 3 / 2), length / MOST_SAMPLES) + cycle - 1)
                / cycle
                * cycle;
        long start = recording.start();
        long end = start + (toPeersEnd ? LONGEST_FOLLOWED : length);
        for (long now = start; now < end && (recording.isEmpty() || !isOver(length)); now = recording.sample()) {
            if (!recording.isEmpty()) {
                double kbps = recording.latestKbps();
                behind |= kbps < HEALTHY_SHARE * expectedKbps;
                if (sources.size() == 1 && sources.get(0) instanceof RoundTripSource source) {
                    observer.roundTrip(source.latestMs());
                }
                observer.progress((now - start) / 1e9, Math.max(length, now - start) / 1e9, kbps);
            }
            streamUntil(Math.min(end, start + ((time.nanoTime() - start) / step + 1) * step));
            if (mayGiveUp && session.hasChanged()) {
                return false;
            }
        }
        return true;
    }

    /** Whether the peer has ended its run, or has been silent for the usual length of one while we wait for that. */
    private boolean isOver(long length) {
        return session.hasEnded()
                || (toPeersEnd
                        && streams.stream()
                                .allMatch(stream -> stream.arrivals().silenceNanos()
                                        > Math.max(length, stream.arrivals().toleratedNanos(session.cycleNanos()))));
    }

    private void streamUntil(long deadline) {
        if (session.hasEnded()) {
            watch.pause(deadline, List.of()); // a sample must take some time
        }
        while (!session.hasEnded()) {
            watch.tick(isFaltering());
            session.checkOpen();
            if (time.nanoTime() >= deadline) {
                return;
            }
            long wakeUp = deadline;
            for (int i = 0; i < sources.size(); i++) {
                sources.get(i).pump();
                wakeUp = Math.min(wakeUp, sources.get(i).pace().nextNanos());
            }
            watch.pause(wakeUp, sources);
        }
    }

    private boolean isFaltering() {
        boolean faltering = behind;
        for (int i = 0; i < streams.size(); i++) {
            faltering |= streams.get(i).arrivals().silenceNanos() > usualSilence;
        }
        return faltering;
    }

    /**
     * Waits until each remote sender sends one more value or counts as stopped. A hang just before the end of the run
     * would otherwise be missed. Draining shows the same for our own senders.
     */
    private void awaitSignsOfLife() {
        for (int i = 0; i < streams.size(); i++) {
            Stream stream = streams.get(i);
            while (stream.source() == null
                    && !stream.hasEnded()
                    && !session.hasEnded()
                    && !recording.hasCarriedMore(i)
                    && !recording.hasStopped(i)) {
                streamUntil(time.nanoTime() + Watch.TICK);
            }
        }
    }

    private boolean drainInAHurry() {
        try {
            return drain(time.nanoTime() + HURRIED_DRAIN);
        } catch (BluetoothException | CancellationException e) {
            return false;
        }
    }

    /** Stops the sources and waits. Returns whether every value has been sent, and has arrived or had time to. */
    private boolean drain(long deadline) {
        List<Pending<Void>> stops = sources.stream().map(Source::stop).toList();
        long quietTimeout = QUIET + 4 * session.cycleNanos() + 2 * sduNanos;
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
                quietUntil = time.nanoTime() + quietTimeout;
            } else if (time.nanoTime() >= quietUntil) {
                return gone;
            }
            watch.pause(deadline, List.of());
            watch.tick(quietUntil - time.nanoTime() < QUIET - LONE_CREDIT);
        }
        return false;
    }
}
