package dev.airocbridge.att.internal;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.att.AttMetric;
import dev.airocbridge.hci.metrics.internal.Counters;
import dev.airocbridge.hci.util.Bytes;

/** Passes each notified or indicated value to the client without copying it, Core Vol 3, Part F, 3.4.7. */
final class ValueReceiver {
    private final Bearers owner;
    private final Counters<AttMetric> counters;
    private final ValueView view = new ValueView();

    ValueReceiver(Bearers owner) {
        this.owner = owner;
        this.counters = owner.settings().counters();
    }

    void onNotification(byte[] bytes, int offset, int length) {
        if (length < AttBearer.HEADER_SIZE) {
            owner.reportBreach("the peer sent a notification without a handle; it is ignored");
            return;
        }
        counters.increment(AttMetric.NOTIFICATIONS_RECEIVED);
        owner.client().onNotification(wrap(bytes, offset, length));
        view.release();
    }

    /**
     * Splits a Multiple Handle Value Notification. It is lenient, as BlueZ sends single tuples and cuts the last one
     * short.
     */
    void onMultiple(byte[] bytes, int offset, int length) {
        ClientHandler client = owner.client();
        int end = offset + length;
        int at = offset + 1;
        int values = 0;
        while (end - at >= Packer.TUPLE_HEADER) {
            int size = Bytes.u16(bytes, at + 2);
            int start = at + Packer.TUPLE_HEADER;
            client.onNotification(view.wrap(Bytes.u16(bytes, at), bytes, start, Math.min(size, end - start)));
            at = start + size;
            values++;
        }
        view.release();
        counters.increment(AttMetric.MULTI_NOTIFICATIONS_RECEIVED);
        counters.add(AttMetric.NOTIFICATIONS_RECEIVED, values);
        if (at != end || values == 0) {
            owner.reportBreach("the lengths in the peer's Multiple Handle Value Notification do not add up to its size;"
                    + " a last value may be cut short");
        }
    }

    /** Delivers an indication. The caller has checked that it has a whole header. */
    void onIndication(Bearer bearer, byte[] bytes, int offset, int length) {
        owner.client().onIndication(bearer, wrap(bytes, offset, length));
        view.release();
    }

    private ValueView wrap(byte[] bytes, int offset, int length) {
        return view.wrap(
                Bytes.u16(bytes, offset + 1), bytes, offset + AttBearer.HEADER_SIZE, length - AttBearer.HEADER_SIZE);
    }
}
