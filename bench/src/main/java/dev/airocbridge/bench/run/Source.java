package dev.airocbridge.bench.run;

import dev.airocbridge.bench.protocol.Pace;
import dev.airocbridge.hci.time.Pending;
import java.time.Duration;

/** The sending end of a stream, driven by the benchmark's thread. */
interface Source {
    /**
     * Sends what is due, without waiting.
     *
     * @throws dev.airocbridge.hci.error.BluetoothException if the stream has broken
     */
    void pump();

    /** If more is due and the queue is full, waits for room up to the limit and returns true. */
    boolean awaitRoom(Duration limit);

    /** The timetable by which values are due. */
    Pace pace();

    long sent();

    /** The value bytes that have been sent. Used when the receiver is a remote device. */
    long bytesGone();

    /** When values were sent or answered. Used when the receiver is a remote device. */
    Arrivals arrivals();

    /** At most for this long the source has had nothing queued. */
    default long emptyNanos() {
        return 0;
    }

    /** The time for which it has waited for the credits of a channel. */
    default long creditWaitNanos() {
        return 0;
    }

    /** Sends no more. The result completes when all has left. */
    Pending<Void> stop();
}
