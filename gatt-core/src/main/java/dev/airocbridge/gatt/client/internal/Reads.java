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

    static Pending<byte[]> value(BearerLease lease, int handle, int offset, int maxLength) {
        int full = lease.mtu() - 1;
        return part(lease, handle, offset)
                .then(first -> rest(lease, handle, offset, maxLength, first, first.length >= full));
    }

    private static Pending<byte[]> part(BearerLease lease, int handle, int offset) {
        ByteWriter request = offset == 0
                ? BearerLease.pdu(AttOpcode.READ_REQ).u16(handle)
                : BearerLease.pdu(AttOpcode.READ_BLOB_REQ).u16(handle).u16(offset);
        return lease.request(request).map(ByteReader::rest);
    }

    /**
     * Reads the rest of a value with Read Blob. {@code known} holds its bytes from the offset on, and {@code cut} says
     * that more may follow.
     */
    private static Pending<byte[]> rest(
            BearerLease lease, int handle, int offset, int maxLength, byte[] known, boolean cut) {
        int reached = offset + known.length;
        lease.expect(reached <= MAX_VALUE_LENGTH, handle, "the peer's value is longer than 512 bytes");
        if (!cut || known.length >= maxLength || reached == MAX_VALUE_LENGTH) {
            return lease.loop.completed(known.length > maxLength ? Arrays.copyOf(known, maxLength) : known);
        }
        int full = lease.mtu() - 1;
        Pending<Optional<byte[]>> next = part(lease, handle, reached).map(Optional::of);
        // A server may refuse Read Blob for a value that fits one Read Response, Part F, 3.4.4.5.
        boolean readGivesMore = offset == 0 && reached < full;
        next.whenComplete((more, failure) -> {
            if (!readGivesMore && Steps.failedWith(failure, GattStatus.REQUEST_NOT_SUPPORTED::equals)) {
                lease.warn(
                        "the peer does not support Read Blob Request, so a value that fills a response may be cut short");
            }
        });
        return Steps.orElse(lease.loop, next, NO_MORE::contains, Optional.empty())
                .then(answer -> {
                    if (answer.isEmpty() && readGivesMore) {
                        return value(lease, handle, 0, maxLength);
                    }
                    byte[] more = answer.orElse(new byte[0]);
                    byte[] joined = new ByteWriter().bytes(known).bytes(more).toArray();
                    return rest(lease, handle, offset, maxLength, joined, more.length >= full);
                });
    }

    static Pending<SortedMap<Integer, byte[]>> byType(BearerLease lease, HandleRange range, Uuid type) {
        SortedMap<Integer, byte[]> values = new TreeMap<>();
        return new RangeSearch(lease, AttOpcode.READ_BY_TYPE_REQ, type.toWire(), size -> true)
                .all(range)
                .then(entries -> Steps.forEach(lease.loop, entries, entry -> {
                    boolean cut = entry.data.length >= Math.min(entry.mtu - 4, MAX_BY_TYPE_VALUE);
                    return rest(lease, entry.handle, 0, MAX_VALUE_LENGTH, entry.data, cut)
                            .map(value -> values.computeIfAbsent(entry.handle, handle -> value));
                }))
                .map(done -> Collections.unmodifiableSortedMap(values));
    }

    static Pending<byte[]> multiple(BearerLease lease) {
        int[] handles = lease.operation.handles;
        if (handles.length > maxHandles(lease)) {
            throw new GattException(
                    GattStatus.ILLEGAL_PARAMETER,
                    "at MTU " + lease.mtu() + " a request holds " + maxHandles(lease) + " handles, not "
                            + handles.length);
        }
        return lease.request(listing(AttOpcode.READ_MULTIPLE_REQ, handles)).map(ByteReader::rest);
    }

    static Pending<List<byte[]>> multipleVariable(BearerLease lease) {
        int[] handles = lease.operation.handles;
        List<byte[]> values = new ArrayList<>();
        return Steps.repeat(lease.loop, () -> values.size() < handles.length, () -> {
                    int from = values.size();
                    int[] asked = Arrays.copyOfRange(handles, from, Math.min(handles.length, from + maxHandles(lease)));
                    int full = lease.mtu() - 1;
                    Pending<byte[]> last = asked.length == 1
                            ? value(lease, asked[0], 0, MAX_VALUE_LENGTH)
                            : lease.request(listing(AttOpcode.READ_MULTIPLE_VARIABLE_REQ, asked))
                                    .then(response -> tuples(lease, asked, response, full, values));
                    return last.map(values::add);
                })
                .map(done -> List.copyOf(values));
    }

    /**
     * Parses a Read Multiple Variable Length response into {@code values}. The last value may need more reads, so it is
     * the result instead.
     */
    private static Pending<byte[]> tuples(
            BearerLease lease, int[] asked, ByteReader response, int full, List<byte[]> values) {
        // Android and Zephyr report the shortened length, so the last value of a full response is always suspect.
        boolean filled = response.remaining() >= full;
        lease.expect(response.remaining() >= 2, asked[0], "the peer's multiple read holds no value");
        for (int handle : asked) {
            int length = response.u16();
            byte[] value = response.bytes(Math.min(length, response.remaining()));
            if (response.remaining() < 2) {
                boolean cut = value.length < length || (filled && response.remaining() == 0);
                return rest(lease, handle, 0, MAX_VALUE_LENGTH, value, cut);
            }
            values.add(value);
        }
        throw lease.badResponse(asked[0], "the peer's multiple read holds more values than were asked for");
    }

    private static int maxHandles(BearerLease lease) {
        return (lease.mtu() - 1) / 2;
    }

    private static ByteWriter listing(AttOpcode opcode, int[] handles) {
        ByteWriter request = BearerLease.pdu(opcode);
        Arrays.stream(handles).forEach(request::u16);
        return request;
    }
}
