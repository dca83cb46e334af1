package dev.airocbridge.l2cap;

import java.util.concurrent.atomic.AtomicInteger;

/**
 * The credits that we give the peer of a channel. They go back a quarter of the initial number at a time, and those of
 * unread SDUs are withheld. A method that returns true asks for the I/O thread to be woken.
 */
final class ReceiveCredits {
    private final int batch;

    /** Credits that may go back. It is negative while a long SDU, most of whose credits have gone back, is unread. */
    private final AtomicInteger owed = new AtomicInteger();

    // Totals, which wrap round. Each has one writer.
    private final AtomicInteger spent = new AtomicInteger();
    private volatile int granted;

    /** Frames that are not yet in {@link #owed}, which saves an atomic addition for each. Stack thread. */
    private int unsettled;

    ReceiveCredits(int initial) {
        batch = Math.max(1, initial / 4);
        granted = initial;
    }

    /** Any thread. */
    int left() {
        int frames = spent.get();
        return Math.max(0, granted - frames);
    }

    /**
     * Counts a received frame, and returns the credits that the peer then has: below 0 if it had none. Stack thread.
     */
    int spend() {
        int frames = spent.getPlain() + 1;
        spent.setRelease(frames);
        unsettled++;
        return granted - frames;
    }

    /** Called after each frame. Once a batch of frames has been counted, their credits become due. Stack thread. */
    boolean settle() {
        return unsettled >= batch && withhold(0);
    }

    /** Makes the credits of the counted frames due, except this many for an SDU that is unread. Stack thread. */
    boolean withhold(int credits) {
        int change = unsettled - credits;
        unsettled = 0;
        return change != 0 && release(change);
    }

    /** Makes withheld credits due, once their SDU has been read. Any thread. */
    boolean release(int credits) {
        return owed.addAndGet(credits) >= batch;
    }

    /** How many to grant now, or 0. I/O thread. */
    int due() {
        int credits = owed.get();
        return credits >= batch ? credits : 0;
    }

    /** Records that these credits are being sent to the peer. I/O thread. */
    @SuppressWarnings("NonAtomicVolatileUpdate") // one writer at a time
    void grant(int credits) {
        owed.addAndGet(-credits);
        granted += credits;
    }
}
