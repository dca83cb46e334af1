package dev.airocbridge.att.internal;

import com.lmax.disruptor.BusySpinWaitStrategy;
import com.lmax.disruptor.InsufficientCapacityException;
import com.lmax.disruptor.MultiProducerSequencer;
import com.lmax.disruptor.Sequence;
import com.lmax.disruptor.Sequencer;
import dev.airocbridge.att.AttBearer;
import dev.airocbridge.hci.util.Bytes;

/**
 * The TX ring: a Disruptor sequencer over one array, for many producers and one consumer.
 *
 * <p>A sequence number is a 16-byte cell, and a record takes as many as it needs. So the ring is bounded in bytes,
 * which is time on the air, and small values lie side by side for packing. Only a record's first cell is published. A
 * record at the end runs on into spare room rather than wrapping.
 *
 * <pre>
 * kind(1) unused(3) handle(2) length(2) value(length)
 * </pre>
 */
final class ValueRing {
    static final int HEADER = 8;
    /**
     * The offset of the handle, the length and the value, which are laid out as a tuple of
     * ATT_MULTIPLE_HANDLE_VALUE_NTF.
     */
    static final int TUPLE = 4;

    static final long FULL = -1;
    static final byte ABANDONED = 0;
    static final byte VALUE = 1;
    static final byte WHOLE_PDU = 2;
    private static final int CELL_BITS = 4;
    private static final int CELL = 1 << CELL_BITS;

    final byte[] bytes;
    private final Sequencer sequencer;
    private final Sequence consumed = new Sequence();
    private final int mask;
    private final int limit;

    /** The cells that must be free for any claim, or 0 if only the record has to fit. */
    private final int headroom;

    /** A ring for attribute values, which is full when the next one does not fit. */
    ValueRing(int capacity) {
        this(capacity, capacity, AttBearer.MAX_MTU);
    }

    /** A ring for records that may be longer than the limit. It takes one of any length while it holds less than that. */
    static ValueRing forLongRecords(int limit, int maxLength) {
        int needed = limit + (cellsFor(maxLength) - 1) * CELL;
        return new ValueRing(Integer.highestOneBit(needed - 1) * 2, limit, maxLength);
    }

    private ValueRing(int capacity, int limit, int maxLength) {
        this.limit = limit;
        headroom = limit == capacity ? 0 : (capacity - limit) / CELL + 1;
        // Nobody waits through the sequencer, so its strategy never spins.
        sequencer = new MultiProducerSequencer(capacity / CELL, new BusySpinWaitStrategy());
        sequencer.addGatingSequences(consumed);
        mask = capacity / CELL - 1;
        bytes = new byte[capacity + HEADER + maxLength];
    }

    static int cellsFor(int length) {
        return (HEADER + length + CELL - 1) >>> CELL_BITS; // a signed division takes longer
    }

    int capacityCells() {
        return mask + 1;
    }

    /** Claims this many cells, and returns the first, or {@link #FULL}. */
    long tryClaim(int cells) {
        if (headroom > 0 && !sequencer.hasAvailableCapacity(headroom)) {
            return FULL;
        }
        try {
            return sequencer.tryNext(cells) - cells + 1;
        } catch (InsufficientCapacityException full) { // preallocated, with no stack trace
            return FULL;
        }
    }

    /** Writes a claimed record's header, and returns where its value goes. */
    int begin(long record, byte kind, int handle, int length) {
        int at = offset(record);
        bytes[at] = kind;
        Bytes.put16(bytes, at + TUPLE, handle);
        Bytes.put16(bytes, at + TUPLE + 2, length);
        return at + HEADER;
    }

    void abandon(long record) {
        bytes[offset(record)] = ABANDONED;
    }

    void publish(long record) {
        sequencer.publish(record);
    }

    boolean isPublished(long record) {
        return sequencer.isAvailable(record);
    }

    /** The first record not yet consumed. */
    long head() {
        return consumed.get() + 1;
    }

    /** One past the last cell claimed. */
    long tail() {
        return sequencer.getCursor() + 1;
    }

    void consumeUpTo(long nextRecord) {
        consumed.set(nextRecord - 1);
    }

    int offset(long record) {
        return ((int) record & mask) * CELL;
    }

    byte kind(long record) {
        return bytes[offset(record)];
    }

    int length(long record) {
        return Bytes.u16(bytes, offset(record) + TUPLE + 2);
    }

    int usedBytes() {
        long head = head();
        return (int) (tail() - head) * CELL;
    }

    boolean isHalfEmpty() {
        return usedBytes() <= limit / 2;
    }

    /**
     * Counts the queued values. While the consumer runs, records may be reused during the count, which is then only an
     * estimate.
     */
    int countValues() {
        int count = 0;
        long tail = tail();
        for (long record = head(); record < tail && isPublished(record); record += cellsFor(length(record))) {
            count += kind(record) == ABANDONED ? 0 : 1;
        }
        return count;
    }
}
