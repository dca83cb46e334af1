package dev.airocbridge.att.internal;

import dev.airocbridge.att.AttMetric;
import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.hci.metrics.internal.Counters;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.l2cap.Channel;
import java.util.concurrent.atomic.AtomicInteger;

/** One bearer's outgoing notifications, or its write commands: the ring, its back-pressure and its packer. */
final class SendQueue {
    final ValueRing ring;
    final Congestion congestion;

    /** Counts {@link OrderedStream#fence}. Senders only read it. */
    final AtomicInteger fences = new AtomicInteger();

    private final Packer packer;
    private final Channel channel;
    private final Counters<AttMetric> counters;

    SendQueue(EventLoop loop, Channel channel, AttOpcode opcode, AttSettings settings) {
        this.ring = new ValueRing(settings.queueBytes());
        this.congestion = new Congestion(loop);
        this.packer = new Packer(ring, opcode, settings.counters());
        this.channel = channel;
        this.counters = settings.counters();
    }

    /** Returns the first cell, or {@link ValueRing#FULL}. Any thread. */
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

    /** Any thread. */
    void commit(long record) {
        ring.publish(record);
        channel.signal();
    }

    /** Sizes the next PDU; 0 if there is none. I/O thread, like the methods below. */
    int plan(int packingBudget) {
        int size = packer.plan(packingBudget);
        // Producers are woken at half empty, not for each slot.
        if (congestion.isCongested() && ring.isHalfEmpty()) {
            counters.increment(AttMetric.CONGESTIONS);
            congestion.end();
        }
        return size;
    }

    /** The record with which the planned PDU starts. */
    long position() {
        return packer.head();
    }

    void take(byte[] target, int offset) {
        packer.take(target, offset);
    }
}
