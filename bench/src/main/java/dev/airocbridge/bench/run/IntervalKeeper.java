package dev.airocbridge.bench.run;

import dev.airocbridge.gap.ConnectionParameters;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The parameter policy for a central that measures a remote device. While a run has an interval that the user gave, it
 * refuses the device's requests for another. Give it to {@code HostOptions.withParameterPolicy}. Safe for any thread.
 */
public final class IntervalKeeper implements Predicate<ConnectionParameters> {
    private @Nullable Duration kept;
    private @Nullable ConnectionParameters refused;

    /** Begins a run that keeps this interval. With null, the device may choose. */
    synchronized void keep(@Nullable Duration interval) {
        kept = interval;
        refused = null;
    }

    /** The last request that was refused in this run. */
    synchronized Optional<ConnectionParameters> refused() {
        return Optional.ofNullable(refused);
    }

    /**
     * Accepts a request only if no interval is kept, or it asks for exactly that one. A range that merely includes it
     * is refused, since the controller may choose any part of the range.
     */
    @Override
    public synchronized boolean test(ConnectionParameters request) {
        if (kept == null
                || (request.minInterval().equals(kept) && request.maxInterval().equals(kept))) {
            return true;
        }
        refused = request;
        return false;
    }
}
