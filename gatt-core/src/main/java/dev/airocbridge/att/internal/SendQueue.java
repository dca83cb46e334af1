package dev.airocbridge.att.internal;

import dev.airocbridge.l2cap.Channel;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;

/** One bearer's outgoing notifications, or its write commands: the ring, its back-pressure and its drain. */
final class SendQueue {
    final ValueRing ring;
    final Congestion congestion;

    /** Counts the calls of {@link OrderedStream#fence}. Senders only read it. */
    final AtomicInteger fences = new AtomicInteger();

    private final Drain drain;
    private final Channel channel;

    /** Turns the ring's records into what the channel sends. I/O thread. */
    interface Drain {
        /** Frees abandoned records at the front, and sizes the next PDU; 0 if there is none. */
        int plan(int packingBudget);

        /** The record with which the planned PDU starts. */
        long head();

        void take(byte[] target, int offset);

        /** The ring was full, and is half empty again. */
        void onCongestionEnded();
    }

    SendQueue(Channel channel, ValueRing ring, Function<ValueRing, Drain> drainOf) {
        this.ring = ring;
        this.congestion = new Congestion(channel.link().loop());
        this.drain = drainOf.apply(ring);
        this.channel = channel;
    }

    /** Claims cells of the ring, and returns the first, or {@link ValueRing#FULL}. Any thread. */
    long tryClaim(int cells) {
        long record = ring.tryClaim(cells);
        if (record == ValueRing.FULL) {
            congestion.start();
            // The consumer may have drained the ring, or the channel closed, before the flag could be seen.
            if (channel.isOpen()) {
                channel.signal();
            } else {
                congestion.end();
            }
        }
        return record;
    }

    /** Publishes a claimed record, and wakes the writer if necessary. Any thread. */
    void commit(long record) {
        ring.publish(record);
        channel.signal();
    }

    /** Sizes the next PDU; 0 if there is none. This, {@link #position} and {@link #take} are for the I/O thread. */
    int plan(int packingBudget) {
        int size = drain.plan(packingBudget);
        // Producers are woken at half empty, not for each freed cell.
        if (congestion.isCongested() && ring.isHalfEmpty()) {
            drain.onCongestionEnded();
            congestion.end();
        }
        return size;
    }

    /** The record with which the planned PDU starts. */
    long position() {
        return drain.head();
    }

    void take(byte[] target, int offset) {
        drain.take(target, offset);
    }
}
