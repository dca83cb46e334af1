package dev.airocbridge.bench.run;

import dev.airocbridge.bench.model.Settings;
import dev.airocbridge.bench.result.Run;

/** Hears how a benchmark is going, on the thread that runs it. That thread also sends, so be quick. */
public interface Observer {
    /** @param total the number of runs, or 0 while tuning, when it is not known */
    default void starting(int number, int total, Settings settings) {}

    /** Something is awaited that the user may have to bring about. */
    default void waiting(String what) {}

    /** The goodput of the last fraction of a second. */
    default void progress(double seconds, double totalSeconds, double kbps) {}

    /** Comes just before {@link #progress} in a run whose round trips are timed, with the latest one. */
    default void roundTrip(double millis) {}

    default void finished(Run run) {}
}
