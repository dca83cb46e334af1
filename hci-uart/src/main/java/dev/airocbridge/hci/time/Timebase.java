package dev.airocbridge.hci.time;

import dev.airocbridge.hci.time.internal.SystemTime;
import java.time.Duration;

/** The time that a stack runs on: the machine's, or a {@link VirtualClock}. Real time is safe for any thread, and a virtual clock for its own. Applications do not implement it. */
public interface Timebase {
    /** Real time. Safe for any thread. */
    static Timebase system() {
        return SystemTime.INSTANCE;
    }

    /** Monotonic nanoseconds from an origin in the past; never negative. */
    long nanoTime();

    /**
     * Lets time pass. On a virtual clock this runs whatever falls due.
     *
     * @throws IllegalStateException in a callback from the stack, which must not wait
     * @throws java.util.concurrent.CancellationException if the thread is interrupted; its flag stays set
     */
    void sleep(Duration duration);
}
