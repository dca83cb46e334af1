package dev.airocbridge.hci.dtm;

import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.time.Timebase;
import dev.airocbridge.hci.time.internal.TimeSource;
import dev.airocbridge.hci.util.Interrupts;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * A test that runs until it is stopped. Safe for any thread, except that {@link #stop()} blocks.
 *
 * @param <R> what the test has counted
 */
public final class RfTest<R> implements AutoCloseable {
    private final TimeSource time;
    private final Supplier<R> end;
    private final AtomicBoolean ending = new AtomicBoolean();
    private @Nullable R result;

    RfTest(Timebase timebase, Supplier<R> end) {
        this.time = TimeSource.of(timebase);
        this.end = end;
    }

    /**
     * Ends the test. Later calls give the same result.
     *
     * @throws IllegalStateException on the stack's thread
     */
    public R stop() {
        if (!time.mayWait()) { // not even for the lock: its holder waits for a reply that this thread must deliver
            throw new IllegalStateException("a callback must not wait for an RF test to stop: close it instead");
        }
        ending.set(true);
        return stopOnce();
    }

    private synchronized R stopOnce() {
        if (result == null) {
            Interrupts.deferDuring(() -> result = end.get()); // or the transmitter would stay on
        }
        return Objects.requireNonNull(result);
    }

    /**
     * Stops the test, unless its controller has been closed, which stopped it already. On the stack's thread it does not
     * wait, and a failure is only logged.
     */
    @Override
    public void close() {
        if (time.mayWait()) {
            stopUnlessClosed();
        } else if (!ending.getAndSet(true)) {
            time.background("airoc-close", this::stopOrLog);
        }
    }

    private void stopOrLog() {
        try {
            stopUnlessClosed();
        } catch (BluetoothException e) {
            LoggerFactory.getLogger(RfTest.class).warn("an RF test may still be running: {}", e.getMessage());
        }
    }

    private void stopUnlessClosed() {
        try {
            stop();
        } catch (ControllerException e) {
            if (e.kind() != ControllerException.Kind.CLOSED) {
                throw e;
            }
        }
    }
}
