package dev.airocbridge.hci.time;

import dev.airocbridge.hci.time.internal.Simulation;
import java.time.Duration;
import java.util.function.BooleanSupplier;

/**
 * Simulated time, on which whole stacks and emulated boards run without threads, the same way each time.
 *
 * <p>Time moves only while the owning thread waits: in {@link #sleep}, {@link #runUntil}, {@link Pending#await()} or a
 * blocking send. Use the clock, and everything that runs on it, from that one thread.
 */
public interface VirtualClock extends Timebase {
    static VirtualClock create() {
        return new Simulation();
    }

    /** Runs the clock until the condition holds or the time is up, and returns whether it holds. */
    boolean runUntil(BooleanSupplier condition, Duration limit);

    /** Runs the task after the delay. Like any callback, it must not wait. */
    void schedule(Duration delay, Runnable task);
}
