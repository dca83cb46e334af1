package dev.airocbridge.hci.dtm;

import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.util.Interrupts;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A test that runs until it is stopped. Safe for any thread but the stack's, as stopping blocks.
 *
 * @param <R> what the test has counted
 */
public final class RfTest<R> implements AutoCloseable {
    private final Supplier<R> end;
    private @Nullable R result;

    RfTest(Supplier<R> end) {
        this.end = end;
    }

    /** Ends the test. Later calls give the same result. */
    public synchronized R stop() {
        if (result == null) {
            Interrupts.deferDuring(() -> result = end.get()); // or the transmitter would stay on
        }
        return Objects.requireNonNull(result);
    }

    /** Stops the test, unless its controller has been closed, which stopped it already. */
    @Override
    public void close() {
        try {
            stop();
        } catch (ControllerException e) {
            if (e.kind() != ControllerException.Kind.CLOSED) {
                throw e;
            }
        }
    }
}
