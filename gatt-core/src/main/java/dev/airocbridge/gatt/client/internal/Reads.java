package dev.airocbridge.gatt.client.internal;

import static dev.airocbridge.att.AttBearer.MAX_VALUE_LENGTH;

import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.gatt.client.HandleRange;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.uuid.Uuid;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/** The read procedures, Core Vol 3, Part G, 4.8. */
final class Reads {
    private static final int MAX_BY_TYPE_VALUE = 253;

    /** How servers say that a value which filled its response has no more bytes. */
    private static final Set<GattStatus> NO_MORE =
            Set.of(GattStatus.ATTRIBUTE_NOT_LONG, GattStatus.INVALID_OFFSET, GattStatus.REQUEST_NOT_SUPPORTED);

    private Reads() {}

    static Pending<byte[]> value(BearerLease turn, int handle, int offset, int maxLength) {
        int full = turn.mtu() - 1;
        return part(turn, handle, offset)
                .then(first -> rest(turn, handle, offset, maxLength, first, first.length >= full));
    }

    private static Pending<byte[]> part(BearerLease turn, int handle, int offset) {
        ByteWriter request = offset == 0
                ? BearerLease.pdu(AttOpcode.READ_REQ).u16(handle)
                : BearerLease.pdu(AttOpcode.READ_BLOB_REQ).u16(handle).u16(offset);
        return turn.request(request).map(ByteReader::rest);
    }

    /** Completes a value of which the bytes from the offset on are known, and may have been cut. */
    private static Pending<byte[]> rest(
            BearerLease turn, int handle, int offset, int maxLength, byte[] known, boolean cut) {
        int reached = offset + known.length;
        turn.expect(reached <= MAX_VALUE_LENGTH, handle, "the peer's value is longer than 512 bytes");
        if (!cut || known.length >= maxLength || reached == MAX_VALUE_LENGTH) {
            return turn.loop.completed(known.length > maxLength ? Arrays.copyOf(known, maxLength) : known);
        }
        int full = turn.mtu() - 1;
        Pending<Optional<byte[]>> next = part(turn, handle, reached).map(Optional::of);
        // A value that one Read Response holds need not take a Read Blob, Part F, 3.4.4.5.
        boolean readGivesMore = offset == 0 && reached < full;
        next.whenComplete((more, failure) -> {
            if (!readGivesMore && Steps.failedWith(failure, GattStatus.REQUEST_NOT_SUPPORTED::equals)) {
                turn.warn(
                        "the peer does not support Read Blob Request, so a value that fills a response may be cut short");
            }
        });
        return Steps.orElse(turn.loop, next, NO_MORE::contains, Optional.empty())
                .then(answer -> {
                    if (answer.isEmpty() && readGivesMore) {
                        return value(turn, handle, 0, maxLength);
                    }
                    byte[] more = answer.orElse(new byte[0]);
                    byte[] joined = new ByteWriter().bytes(known).bytes(more).toArray();
                    return rest(turn, handle, offset, maxLength, joined, more.length >= full);
                });
    }

    static Pending<SortedMap<Integer, byte[]>> byType(BearerLease turn, HandleRange range, Uuid type) {
        SortedMap<Integer, byte[]> values = new TreeMap<>();
        return new RangeSearch(turn, AttOpcode.READ_BY_TYPE_REQ, type.toWire(), size -> true)
                .all(range)
                .then(entries -> Steps.forEach(turn.loop, entries, entry -> {
                    boolean cut = entry.data.length >= Math.min(entry.mtu - 4, MAX_BY_TYPE_VALUE);
                    return rest(turn, entry.handle, 0, MAX_VALUE_LENGTH, entry.data, cut)
                            .map(value -> values.computeIfAbsent(entry.handle, handle -> value));
                }))
                .map(done -> Collections.unmodifiableSortedMap(values));
    }

    static Pending<byte[]> multiple(BearerLease turn) {
        int[] handles = turn.operation.handles;
        if (handles.length > maxHandles(turn)) {
            throw new GattException(
                    GattStatus.ILLEGAL_PARAMETER,
                    "at MTU " + turn.mtu() + " a request holds " + maxHandles(turn) + " handles, not "
                            + handles.length);
        }
        return turn.request(listing(AttOpcode.READ_MULTIPLE_REQ, handles)).map(ByteReader::rest);
    }

    static Pending<List<byte[]>> multipleVariable(BearerLease turn) {
        int[] handles = turn.operation.handles;
        List<byte[]> values = new ArrayList<>();
        return Steps.repeat(turn.loop, () -> values.size() < handles.length, () -> {
                    int from = values.size();
                    int[] asked = Arrays.copyOfRange(handles, from, Math.min(handles.length, from + maxHandles(turn)));
                    int full = turn.mtu() - 1;
                    Pending<byte[]> last = asked.length == 1
                            ? value(turn, asked[0], 0, MAX_VALUE_LENGTH)
                            : turn.request(listing(AttOpcode.READ_MULTIPLE_VARIABLE_REQ, asked))
                                    .then(response -> tuples(turn, asked, response, full, values));
                    return last.map(values::add);
                })
                .map(done -> List.copyOf(values));
    }

    /** Adds each value but the last, which is the result: it may need more reads. */
    private static Pending<byte[]> tuples(
            BearerLease turn, int[] asked, ByteReader response, int full, List<byte[]> values) {
        // Android and Zephyr report the shortened length, so the last value of a full response is always suspect.
        boolean filled = response.remaining() >= full;
        turn.expect(response.remaining() >= 2, asked[0], "the peer's multiple read holds no value");
        for (int handle : asked) {
            int length = response.u16();
            byte[] value = response.bytes(Math.min(length, response.remaining()));
            if (response.remaining() < 2) {
                boolean cut = value.length < length || (filled && response.remaining() == 0);
                return rest(turn, handle, 0, MAX_VALUE_LENGTH, value, cut);
            }
            values.add(value);
        }
        throw turn.badResponse(asked[0], "the peer's multiple read holds more values than were asked for");
    }

    private static int maxHandles(BearerLease turn) {
        return (turn.mtu() - 1) / 2;
    }

    private static ByteWriter listing(AttOpcode opcode, int[] handles) {
        ByteWriter request = BearerLease.pdu(opcode);
        Arrays.stream(handles).forEach(request::u16);
        return request;
    }
}
