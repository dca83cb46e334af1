package dev.airocbridge.bench;

import dev.airocbridge.att.Value;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.hci.util.Require;
import java.util.BitSet;

/**
 * Checks a stream of {@link NumberedValues} of one length. Each fault is counted once: a damaged value is not also
 * lost, and a late one stops being lost. Safe for any thread. It allocates nothing and keeps none of the bytes.
 */
public final class SequenceCheck {
    /** How far back a late value can be told from a repeated one. */
    private static final int WINDOW = 1 << 16;

    /** A shorter value has too little content to show that its count is undamaged. */
    private static final int SELF_CHECKING_LENGTH = 8;

    private final int length;
    private final BitSet missing = new BitSet(WINDOW);
    private long next;
    private long distinct;
    private long duplicated;
    private long reordered;
    private long corrupted;

    public SequenceCheck(int length) {
        this.length = Require.inRange("the length", length, NumberedValues.MIN_LENGTH, NumberedValues.MAX_LENGTH);
    }

    public void accept(Value value) {
        accept(value.array(), value.offset(), value.length());
    }

    public synchronized void accept(byte[] bytes, int offset, int size) {
        if (size != length || !NumberedValues.isIntact(bytes, offset, size)) {
            corrupted++;
            return;
        }
        int ahead = Bytes.i32(bytes, offset) - (int) next; // the int subtraction stays correct when the count wraps
        long number = next + ahead;
        if (number < 0 || (length < SELF_CHECKING_LENGTH && (ahead >= WINDOW || ahead < -WINDOW))) {
            corrupted++;
        } else if (ahead >= 0) {
            for (long skipped = Math.max(next, number - WINDOW); skipped < number; skipped++) {
                missing.set(slot(skipped));
            }
            missing.clear(slot(number));
            next = number + 1;
            distinct++;
        } else if (ahead >= -WINDOW && missing.get(slot(number))) {
            missing.clear(slot(number));
            reordered++;
            distinct++;
        } else {
            duplicated++;
        }
    }

    private static int slot(long number) {
        return (int) (number & (WINDOW - 1));
    }

    /** The number of values given to {@code accept}, good or bad. */
    public synchronized long received() {
        return distinct + duplicated + corrupted;
    }

    /**
     * The number of values missing below the highest count seen. Use it in place of {@link #lost} when the number sent
     * is unknown, or values are still in flight.
     */
    public synchronized long gaps() {
        return lost(next);
    }

    /** The number of values that never arrived, given how many were sent. */
    public synchronized long lost(long sent) {
        return Math.max(0, sent - distinct - corrupted);
    }

    public synchronized long duplicated() {
        return duplicated;
    }

    /** The number of values that arrived after a later one. */
    public synchronized long reordered() {
        return reordered;
    }

    /** The number of values of the wrong length or content. */
    public synchronized long corrupted() {
        return corrupted;
    }
}
