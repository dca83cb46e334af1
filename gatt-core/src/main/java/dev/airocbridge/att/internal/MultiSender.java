package dev.airocbridge.att.internal;

import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.att.MultiNotification;
import dev.airocbridge.att.SendResult;
import dev.airocbridge.hci.util.Bytes;
import java.util.function.Function;

/**
 * Queues an explicit multi-notification, all of it or none. The gate is asked once its place in the queue is claimed, so
 * that a value of a service that has just been removed cannot follow Service Changed. Any thread.
 */
final class MultiSender {
    private MultiSender() {}

    static SendResult trySend(
            Bearer bearer,
            MultiNotification values,
            boolean clientAllows,
            Function<MultiNotification, SendResult> gate) {
        if (!bearer.isOpen()) {
            return SendResult.CLOSED;
        }
        if (values.count() == 0) {
            return SendResult.ACCEPTED;
        }
        SendQueue queue = bearer.outbox.notifications.queue();
        return clientAllows && values.count() >= 2 && values.pduSize() <= bearer.mtu()
                ? asOnePdu(queue, values, gate)
                : oneByOne(queue, values, bearer.maxValueLength(), gate);
    }

    private static SendResult asOnePdu(
            SendQueue queue, MultiNotification values, Function<MultiNotification, SendResult> gate) {
        long record = queue.tryClaim(ValueRing.cellsFor(values.pduSize()));
        if (record == ValueRing.FULL) {
            return SendResult.CONGESTED;
        }
        SendResult verdict = gate.apply(values);
        byte kind = verdict.isAccepted() ? ValueRing.WHOLE_PDU : ValueRing.ABANDONED;
        byte[] bytes = queue.ring.bytes;
        int at = queue.ring.begin(record, kind, values.count(), values.pduSize());
        bytes[at++] = (byte) AttOpcode.MULTIPLE_HANDLE_VALUE_NTF.code();
        for (int i = 0; i < values.count(); i++) {
            Bytes.put16(bytes, at, values.handle(i));
            Bytes.put16(bytes, at + 2, values.length(i));
            values.copyValue(i, bytes, at + Packer.TUPLE_HEADER);
            at += Packer.TUPLE_HEADER + values.length(i);
        }
        queue.commit(record);
        return verdict;
    }

    private static SendResult oneByOne(
            SendQueue queue, MultiNotification values, int maxLength, Function<MultiNotification, SendResult> gate) {
        ValueRing ring = queue.ring;
        int cells = 0;
        for (int i = 0; i < values.count(); i++) {
            cells += ValueRing.cellsFor(values.length(i));
            // More than half the ring might never fit, since congestion ends at half empty.
            if (values.length(i) > maxLength || cells > ring.capacityCells() / 2) {
                return SendResult.TOO_LONG;
            }
        }
        long first = queue.tryClaim(cells);
        if (first == ValueRing.FULL) {
            return SendResult.CONGESTED;
        }
        SendResult verdict = gate.apply(values);
        byte kind = verdict.isAccepted() ? ValueRing.VALUE : ValueRing.ABANDONED;
        long record = first;
        for (int i = 0; i < values.count(); i++) {
            values.copyValue(i, ring.bytes, ring.begin(record, kind, values.handle(i), values.length(i)));
            if (i > 0) {
                ring.publish(record);
            }
            record += ValueRing.cellsFor(values.length(i));
        }
        queue.commit(first); // last, so that the packer sees them all at once
        return verdict;
    }
}
