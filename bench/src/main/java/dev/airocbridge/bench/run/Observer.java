package dev.airocbridge.bench.run;

import dev.airocbridge.bench.model.Settings;
import dev.airocbridge.bench.result.Run;

/**
 * Receives a benchmark's progress, on the thread that runs it. That thread also sends the values, so return quickly.
 */
public interface Observer {
    /**
     * A run is about to start.
     *
     * @param total the number of runs, or 0 while tuning, when it is not known
     */
    default void starting(int number, int total, Settings settings) {}

    /** The benchmark is waiting for something, which the user may have to do. */
    default void waiting(String what) {}

    /** The goodput of the last fraction of a second. */
    default void progress(double seconds, double totalSeconds, double kbps) {}

    /** Reports the latest round-trip time, just before {@link #progress}, in a run that times round trips. */
    default void roundTrip(double millis) {}

    default void finished(Run run) {}
}
