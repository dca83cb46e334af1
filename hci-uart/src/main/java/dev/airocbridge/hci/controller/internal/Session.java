package dev.airocbridge.hci.controller.internal;

import dev.airocbridge.hci.controller.BoardReset;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.engine.HciEngine;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.metrics.internal.Counters;
import dev.airocbridge.hci.metrics.internal.Meters;
import dev.airocbridge.hci.snoop.Capture;
import dev.airocbridge.hci.snoop.CaptureWriter;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.TimeSource;
import dev.airocbridge.hci.transport.H4Transport;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * What outlasts an engine on one port: the loop, the counters with their meters, and the capture. Safe for any thread,
 * but one at a time connects.
 */
public final class Session implements AutoCloseable {
    private static final Duration REOPEN_PAUSE = Duration.ofMillis(100);
    private static final Duration ABORT_TIME = Duration.ofMillis(500);

    private final ControllerOptions options;
    private final EventLoop loop;
    private final Counters<HciMetric> counters = new Counters<>(HciMetric.class);
    private final Meters meters;
    private final @Nullable CaptureWriter capture;
    private volatile HciEngine engine;
    private volatile boolean closed;
    private volatile @Nullable Thread resetting;

    private Session(ControllerOptions options) {
        this.options = options;
        TimeSource time = TimeSource.of(options.port().timebase());
        capture = options.capture().map(file -> CaptureWriter.open(file, time)).orElse(null);
        loop = time.newLoop("airoc-stack " + options.port().name());
        meters = new Meters(options.port().name());
        try {
            engine = connect(options, loop, counters, capture);
        } catch (RuntimeException e) {
            loop.close();
            if (capture != null) {
                capture.abandon();
            }
            throw e;
        }
        if (capture != null) {
            capture.begin();
        }
    }

    /** Opens the port, and sends nothing. */
    public static Session open(ControllerOptions options) {
        Session session = new Session(options);
        try {
            options.meters().ifPresent(session::bindTo);
            if (options.reset().filter(BoardReset.dtr()::equals).isPresent()) {
                session.resetBoard(BoardReset.Mode.NORMAL); // opening may have pulsed DTR with RTS asserted
            }
        } catch (RuntimeException e) {
            session.close();
            throw e;
        }
        return session;
    }

    private static HciEngine connect(
            ControllerOptions options, EventLoop loop, Counters<HciMetric> counters, @Nullable Capture capture) {
        return HciEngine.open(options.port(), options.line(), loop, counters, capture == null ? Capture.NONE : capture);
    }

    /** Closes the port and opens it again, under a new engine. */
    HciEngine reconnect() {
        engine.close();
        if (!closed) {
            engine = connect(options, loop, counters, capture);
        }
        if (closed) { // also if closed meanwhile: commands on a closed loop would never time out
            engine.close();
        }
        return engine;
    }

    /**
     * Pulses the board's reset, if the options have one, and returns the engine to H4 at the first line settings.
     * Blocks.
     */
    void resetBoard(BoardReset.Mode mode) {
        if (options.reset().isEmpty()) {
            return;
        }
        if (engine.fault().isPresent()) {
            reconnect();
        }
        engine.useTransport(H4Transport::new);
        ChipFinder.tune(engine, options.line());
        resetting = Thread.currentThread();
        try {
            options.reset().get().restart(options.port(), engine.channel(), engine.settings(), mode);
            if (engine.fault().isPresent()) {
                awaitPort();
            }
        } catch (CancellationException e) {
            throw closed ? new ControllerException(ControllerException.Kind.CLOSED, engine.name() + " is closed") : e;
        } finally {
            resetting = null;
        }
        engine.transport().discardPartial();
    }

    /** Reopens the port after a reset that cut the kit's USB power, which takes the port away for a while. */
    private void awaitPort() {
        long deadline = loop.time().deadline(options.bootTimeout());
        while (true) {
            try {
                reconnect();
                return;
            } catch (ControllerException e) {
                if (loop.nanoTime() >= deadline) {
                    throw new ControllerException(
                            e.kind(),
                            "the reset took the port away, and it is not back: " + e.getMessage()
                                    + " A slow board needs a longer --boot-timeout."
                                    + " In Java: ControllerOptions.withBootTimeout.",
                            e);
                }
                loop.time().sleep(REOPEN_PAUSE);
            }
        }
    }

    /**
     * Interrupts a reset command that recovery has started, so that it does not outlive the program and its timeout.
     */
    private void abortReset() {
        Thread thread = resetting;
        if (thread != null && !loop.time().isVirtual()) {
            thread.interrupt();
            for (long end = loop.time().deadline(ABORT_TIME); resetting != null && loop.nanoTime() < end; ) {
                LockSupport.parkNanos(1_000_000);
            }
        }
    }

    /** The newest engine. */
    public HciEngine engine() {
        return engine;
    }

    EventLoop loop() {
        return loop;
    }

    Meters meters() {
        return meters;
    }

    void count(HciMetric metric) {
        counters.increment(metric);
    }

    long metric(HciMetric metric) {
        engine.acl().account(loop.nanoTime());
        return metric == HciMetric.CALLBACK_FAILURES ? loop.callbackFailures() : counters.get(metric);
    }

    void bindTo(MeterRegistry registry) {
        for (HciMetric metric : HciMetric.values()) {
            meters.counter(registry, metric, () -> metric(metric));
        }
        meters.gauge(
                registry,
                "airoc.hci.acl.outstanding",
                "ACL packets in the controller",
                () -> engine.acl().outstanding());
        meters.gauge(registry, "airoc.hci.ring.backlog", "Packets that wait for the stack", () -> engine.backlog());
    }

    void flushCapture() {
        if (capture != null) {
            capture.flush();
        }
    }

    public Optional<BluetoothException> captureFailure() {
        return capture == null ? Optional.empty() : capture.failure();
    }

    @Override
    public void close() {
        closed = true;
        abortReset();
        engine.close();
        loop.close();
        meters.close();
        if (capture != null) {
            capture.close();
        }
    }
}
