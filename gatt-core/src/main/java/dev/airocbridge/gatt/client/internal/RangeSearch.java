package dev.airocbridge.gatt.client.internal;

import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.gatt.client.HandleRange;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.Bytes;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * Repeats a request over a range of handles until the peer finds no more. Every entry must lie beyond the one before
 * it, so this ends whatever the peer says.
 */
final class RangeSearch {

    private final BearerLease turn;
    private final AttOpcode opcode;
    private final byte[] parameters;
    private final IntPredicate isDataLength;
    private final List<Entry> found = new ArrayList<>();
    private int next;
    private int end;

    /** One result: its handle, the end of its group if it has one, and the remaining bytes. */
    static final class Entry {
        final int handle;
        final int last;
        final byte[] data;

        /** The MTU when it was asked for, which bounded the data. */
        final int mtu;

        Entry(int handle, int last, byte[] data, int mtu) {
            this.handle = handle;
            this.last = last;
            this.data = data;
            this.mtu = mtu;
        }
    }

    RangeSearch(BearerLease turn, AttOpcode opcode, byte[] parameters, IntPredicate isDataLength) {
        this.turn = turn;
        this.opcode = opcode;
        this.parameters = parameters;
        this.isDataLength = isDataLength;
    }

    Pending<List<Entry>> all(HandleRange range) {
        next = range.start();
        end = range.end();
        return Steps.repeat(turn.loop, () -> next <= end, this::step).map(done -> found);
    }

    /** What a single request over every handle finds. */
    Pending<List<Entry>> first() {
        next = HandleRange.ALL.start();
        end = HandleRange.ALL.end();
        return step().map(done -> found);
    }

    private Pending<Integer> step() {
        int mtu = turn.mtu();
        Pending<Integer> reached = turn.request(
                        BearerLease.pdu(opcode).u16(next).u16(end).bytes(parameters))
                .map(response -> parse(response, mtu));
        return Steps.orElse(turn.loop, reached, this::meansNoMore, end).map(last -> next = last + 1);
    }

    /** Infineon's example servers answer a Read By Type that matches nothing with Invalid Handle. Our ranges are valid. */
    private boolean meansNoMore(GattStatus status) {
        return status.equals(GattStatus.ATTRIBUTE_NOT_FOUND)
                || (opcode == AttOpcode.READ_BY_TYPE_REQ && status.equals(GattStatus.INVALID_HANDLE));
    }

    private int parse(ByteReader response, int mtu) {
        boolean grouped = opcode == AttOpcode.READ_BY_GROUP_TYPE_REQ || opcode == AttOpcode.FIND_BY_TYPE_VALUE_REQ;
        int header = grouped ? 4 : 2;
        int size = response.remaining() == 0 ? 0 : entrySize(response);
        turn.expect(
                size >= header && isDataLength.test(size - header) && response.remaining() % size == 0,
                next,
                "the peer's answer to " + opcode + " has entries of a wrong length");
        if (response.remaining() == 0) {
            throw cutOff(next, "is an empty list");
        }
        int last = next - 1;
        while (response.remaining() > 0) {
            byte[] entry = response.bytes(size);
            int handle = Bytes.u16(entry, 0);
            int groupEnd = grouped ? Bytes.u16(entry, 2) : handle;
            if (handle <= last || groupEnd < handle) {
                throw cutOff(handle, "goes backwards");
            }
            turn.expect(handle <= end, handle, "the peer's answer to " + opcode + " lies beyond the range");
            found.add(new Entry(
                    handle, groupEnd, new ByteReader(entry).skip(header).rest(), mtu));
            last = groupEnd;
        }
        return last;
    }

    private int entrySize(ByteReader response) {
        return switch (opcode) {
            case FIND_BY_TYPE_VALUE_REQ -> 4;
            case FIND_INFORMATION_REQ ->
                switch (response.u8()) {
                    case 1 -> 4;
                    case 2 -> 18;
                    default -> 0;
                };
            default -> response.u8();
        };
    }

    private GattException cutOff(int handle, String fault) {
        GattException reason = turn.badResponse(
                handle,
                "the peer was cut off: its answer to " + opcode + " " + fault + ", so the search would not end");
        turn.bearer.abort(reason);
        return reason;
    }
}
