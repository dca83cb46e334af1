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
    private final Queue<Marker> markers = new ConcurrentLinkedQueue<>();
    private volatile @Nullable SendQueue queue;
    private @Nullable Marker due;

    /** A PDU to send, or a flush to complete, once the ring has been consumed up to a position. */
    private static final class Marker {
        final long position;
        final byte[] pdu;
        final @Nullable Runnable onTransmitted;

        Marker(long position, byte[] pdu, @Nullable Runnable onTransmitted) {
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

    /**
     * Makes senders that have passed their {@link SendGate} but not yet claimed room check it again. Returns whether
     * values are queued.
     */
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
        addMarker(pdu, null);
    }

    /** Runs the action on the loop once the controller has transmitted all that is queued now. Stack thread. */
    void whenTransmitted(Runnable action) {
        addMarker(NO_PDU, action);
    }

    private void addMarker(byte[] pdu, @Nullable Runnable onTransmitted) {
        SendQueue values = queue;
        markers.add(new Marker(values == null ? 0 : values.ring.tail(), pdu, onTransmitted));
        channel.signal();
    }

    /**
     * The size of the next PDU, or 0. A call also means that all earlier PDUs are with the ACL layer, so due flushes
     * are handed to it here. I/O thread.
     */
    int peek(int packingBudget) {
        SendQueue values = queue;
        // Values first: whoever sees a value then also sees every marker that was added before it.
        int size = values == null ? 0 : values.plan(packingBudget);
        long position = values == null ? 0 : values.position();
        due = null;
        for (Marker marker = markers.peek(); marker != null && marker.position <= position; marker = markers.peek()) {
            if (marker.onTransmitted == null) {
                due = marker;
                return marker.pdu.length;
            }
            channel.link().link().whenTransmitted(marker.onTransmitted);
            markers.remove();
        }
        return size;
    }

    void take(byte[] target, int offset) {
        SendQueue values = queue;
        if (due != null) {
            System.arraycopy(due.pdu, 0, target, offset, due.pdu.length);
            markers.remove();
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
