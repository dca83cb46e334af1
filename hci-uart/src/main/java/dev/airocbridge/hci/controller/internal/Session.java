package dev.airocbridge.hci.controller.internal;

import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.engine.HciEngine;
import dev.airocbridge.hci.engine.HciListener;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.metrics.internal.Counters;
import dev.airocbridge.hci.snoop.BtsnoopWriter;
import dev.airocbridge.hci.snoop.Capture;
import dev.airocbridge.hci.spec.Event;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Listeners;
import dev.airocbridge.hci.time.internal.TimeSource;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An open port with an engine, a loop and a capture of its own, for work that needs no started controller. */
public final class Session implements AutoCloseable {
    private final EventLoop loop;
    private final @Nullable BtsnoopWriter capture;
    private final Listeners<Event> listeners;
    private final HciEngine engine;

    private Session(ControllerOptions options) {
        TimeSource time = TimeSource.of(options.port().timebase());
        capture =
                options.capture().map(file -> BtsnoopWriter.create(file, time)).orElse(null);
        loop = time.newLoop("airoc-stack " + options.port().name());
        listeners = new Listeners<>(loop);
        try {
            engine = HciEngine.open(
                    options.port(),
                    options.line(),
                    loop,
                    new Counters<>(HciMetric.class),
                    capture == null ? Capture.NONE : capture);
        } catch (RuntimeException e) {
            release();
            throw e;
        }
    }

    /** Sends nothing. */
    public static Session open(ControllerOptions options) {
        return new Session(options);
    }

    public HciEngine engine() {
        return engine;
    }

    /** Takes the engine's events over, from whoever had them during start-up. */
    public void listen() {
        engine.setListener(new HciListener() {
            @Override
            public void onEvent(Event event) {
                listeners.fire(event);
            }

            @Override
            public void onFault(ControllerException fault) {
                // The next command fails with it.
            }
        });
    }

    public Registration onEvent(Consumer<Event> listener) {
        return listeners.add(listener);
    }

    public Optional<BluetoothException> captureFailure() {
        return capture == null ? Optional.empty() : capture.failure();
    }

    @Override
    public void close() {
        engine.close();
        release();
    }

    private void release() {
        loop.close();
        if (capture != null) {
            capture.close();
        }
    }
}
