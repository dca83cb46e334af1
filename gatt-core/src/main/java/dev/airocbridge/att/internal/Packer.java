package dev.airocbridge.att.internal;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.att.AttMetric;
import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.hci.metrics.internal.Counters;
import dev.airocbridge.hci.util.Bytes;

/**
 * Turns the records of a ring into PDUs on the I/O thread. It takes only what is waiting, so packing adds no delay: two
 * or more values leave as ATT_MULTIPLE_HANDLE_VALUE_NTF, Core Vol 3, Part F, 3.4.7.4, and a lone one plainly.
 */
final class Packer implements SendQueue.Drain {
    static final int TUPLE_HEADER = 4;
    private static final byte MULTIPLE = (byte) AttOpcode.MULTIPLE_HANDLE_VALUE_NTF.code();

    private final ValueRing ring;
    private final byte opcode;
    private final AttMetric sent;
    private final Counters<AttMetric> counters;
    private long head;
    private int records;

    Packer(ValueRing ring, AttOpcode opcode, Counters<AttMetric> counters) {
        this.ring = ring;
        this.opcode = (byte) opcode.code();
        this.sent = opcode == AttOpcode.WRITE_CMD ? AttMetric.WRITE_COMMANDS_SENT : AttMetric.NOTIFICATIONS_SENT;
        this.counters = counters;
    }

    @Override
    public void onCongestionEnded() {
        counters.increment(AttMetric.CONGESTIONS);
    }

    @Override
    public long head() {
        return head;
    }

    /** Plans the next PDU and returns its size, or 0 if there is none. A budget of 0 turns packing off. */
    @Override
    public int plan(int budget) {
        boolean published = ring.isPublished(head);
        while (published && ring.kind(head) == ValueRing.ABANDONED) {
            head += ValueRing.cellsFor(ring.length(head));
            ring.consumeUpTo(head);
            published = ring.isPublished(head);
        }
        if (!published) {
            return 0;
        }
        int length = ring.length(head);
        records = 1;
        if (ring.kind(head) == ValueRing.WHOLE_PDU) {
            return length;
        }
        int size = 1 + TUPLE_HEADER + length;
        long next = head + ValueRing.cellsFor(length);
        while (size + TUPLE_HEADER <= budget && ring.isPublished(next) && ring.kind(next) == ValueRing.VALUE) {
            int more = ring.length(next);
            if (size + TUPLE_HEADER + more > budget) {
                break;
            }
            size += TUPLE_HEADER + more;
            next += ValueRing.cellsFor(more);
            records++;
        }
        return records == 1 ? AttBearer.HEADER_SIZE + length : size;
    }

    @Override
    public void take(byte[] target, int offset) {
        if (records == 1) {
            takeOne(target, offset);
        } else {
            takePacked(target, offset);
        }
        ring.consumeUpTo(head);
    }

    private void takeOne(byte[] target, int offset) {
        int at = ring.offset(head);
        int length = ring.length(head);
        int handleOrCount = Bytes.u16(ring.bytes, at + ValueRing.TUPLE);
        if (ring.kind(head) == ValueRing.WHOLE_PDU) {
            System.arraycopy(ring.bytes, at + ValueRing.HEADER, target, offset, length);
            counters.increment(AttMetric.MULTI_NOTIFICATIONS_SENT);
            counters.add(sent, handleOrCount);
        } else {
            target[offset] = opcode;
            Bytes.put16(target, offset + 1, handleOrCount);
            System.arraycopy(ring.bytes, at + ValueRing.HEADER, target, offset + AttBearer.HEADER_SIZE, length);
            counters.increment(sent);
        }
        head += ValueRing.cellsFor(length);
    }

    private void takePacked(byte[] target, int offset) {
        target[offset] = MULTIPLE;
        int to = offset + 1;
        long record = head;
        for (int i = 0; i < records; i++) {
            int length = ring.length(record);
            System.arraycopy(ring.bytes, ring.offset(record) + ValueRing.TUPLE, target, to, TUPLE_HEADER + length);
            to += TUPLE_HEADER + length;
            record += ValueRing.cellsFor(length);
        }
        head = record;
        counters.increment(AttMetric.MULTI_NOTIFICATIONS_SENT);
        counters.add(sent, records);
    }
}
