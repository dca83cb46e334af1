package dev.airocbridge.hci.controller.internal;

import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Timer;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.slf4j.LoggerFactory;

/** Tries to start a lost controller again, until that works or the loop is closed. Its listeners run on the loop. */
final class Recovery {
    private static final Duration PAUSE = Duration.ofMillis(500);

    private final EventLoop loop;
    private final Supplier<Startup.Result> restart;
    private final Consumer<Startup.Result> onStarted;
    private final Consumer<RuntimeException> onHopeless;
    /** A timer, since on a virtual clock a loop that sleeps would never return to the test. */
    private final Timer retry;

    /** @param onHopeless hears of a failure that is not the board's, such as an exception from a progress listener */
    Recovery(
            EventLoop loop,
            Supplier<Startup.Result> restart,
            Consumer<Startup.Result> onStarted,
            Consumer<RuntimeException> onHopeless) {
        this.loop = loop;
        this.restart = restart;
        this.onStarted = onStarted;
        this.onHopeless = onHopeless;
        this.retry = loop.newTimer(this::begin);
    }

    void begin() {
        loop.time().background("airoc-recovery", this::attempt);
    }

    private void attempt() {
        try {
            Startup.Result started = restart.get();
            loop.execute(() -> onStarted.accept(started));
        } catch (BluetoothException e) {
            LoggerFactory.getLogger(Controller.class).debug("recovery goes on: {}", e.getMessage());
            loop.execute(() -> retry.start(PAUSE));
        } catch (RuntimeException e) {
            loop.execute(() -> onHopeless.accept(e));
        }
    }
}
