package dev.airocbridge.att.internal;

import dev.airocbridge.l2cap.Channel;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A stream of values, with the PDUs and flushes that must keep their place in it. The ring is made on first use. */
final class OrderedStream {
    private static final byte[] NO_PDU = {};

    private final Channel channel;
    private final Supplier<SendQueue> newQueue;
    private final Queue<Mark> marks = new ConcurrentLinkedQueue<>();
    private volatile @Nullable SendQueue queue;
    private @Nullable Mark due;

    /** Something that falls due when the ring has been taken up to a position. */
    private static final class Mark {
        final long position;
        final byte[] pdu;
        final @Nullable Runnable onTransmitted;

        Mark(long position, byte[] pdu, @Nullable Runnable onTransmitted) {
            this.position = position;
            this.pdu = pdu;
            this.onTransmitted = onTransmitted;
        }
    }

    OrderedStream(Channel channel, Supplier<SendQueue> newQueue) {
        this.channel = channel;
        this.newQueue = newQueue;
    }

    synchronized SendQueue queue() {
        SendQueue existing = queue;
        if (existing == null) {
            existing = newQueue.get();
            queue = existing;
        }
        return existing;
    }

    /** Makes senders that are between their gate and their claim ask the gate again. Says whether values are queued. */
    boolean fence() {
        SendQueue values = queue;
        if (values == null) {
            return false;
        }
        values.fences.incrementAndGet();
        return values.ring.usedBytes() > 0;
    }

    /** Sends the PDU after the values that are queued now, and before any later ones. Stack thread. */
    void addInOrder(byte[] pdu) {
        mark(pdu, null);
    }

    /** Runs the action on the loop once the controller has transmitted all that is queued now. Stack thread. */
    void whenTransmitted(Runnable action) {
        mark(NO_PDU, action);
    }

    private void mark(byte[] pdu, @Nullable Runnable onTransmitted) {
        SendQueue values = queue;
        marks.add(new Mark(values == null ? 0 : values.ring.tail(), pdu, onTransmitted));
        channel.signal();
    }

    /** I/O thread. Being asked means that all taken before is with the ACL layer, which can time its completion. */
    int peek(int packingBudget) {
        SendQueue values = queue;
        // Values first: whoever sees a value then also sees every mark that was made before it.
        int size = values == null ? 0 : values.plan(packingBudget);
        long position = values == null ? 0 : values.position();
        due = null;
        for (Mark mark = marks.peek(); mark != null && mark.position <= position; mark = marks.peek()) {
            if (mark.onTransmitted == null) {
                due = mark;
                return mark.pdu.length;
            }
            channel.link().link().whenTransmitted(mark.onTransmitted);
            marks.remove();
        }
        return size;
    }

    void take(byte[] target, int offset) {
        SendQueue values = queue;
        if (due != null) {
            System.arraycopy(due.pdu, 0, target, offset, due.pdu.length);
            marks.remove();
        } else if (values != null) {
            values.take(target, offset);
        }
    }

    /** A gauge of how many of the cells that are queued now have yet to be taken. */
    LongSupplier backlog() {
        SendQueue values = queue;
        if (values == null) {
            return () -> 0;
        }
        long end = values.ring.tail();
        return () -> Math.max(0, end - values.ring.head());
    }

    int queuedValues() {
        SendQueue values = queue;
        return values == null ? 0 : values.ring.countValues();
    }

    int queuedBytes() {
        SendQueue values = queue;
        return values == null ? 0 : values.ring.usedBytes();
    }

    /** Wakes those who wait for room, to find the bearer closed. */
    void onClosed() {
        SendQueue values = queue;
        if (values != null) {
            values.congestion.end();
        }
    }
}
