package dev.airocbridge.gatt.server.internal;

import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.att.internal.Bearer;
import dev.airocbridge.gatt.db.Attribute;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.ByteWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Write Request, and the prepare queue that a client's bearers share: Core Vol 3, Part F, 3.4.5 and 3.4.6. Each method
 * gives the parameters of its response.
 */
final class Writes {
    /** Enough for eight values of 512 bytes at the smallest MTU. */
    static final int MAX_PARTS = 256;

    private final ServerSession client;
    private final List<Part> queue = new ArrayList<>();

    private static final class Part {
        final Attribute attribute;
        final int offset;
        final byte[] bytes;

        Part(Attribute attribute, int offset, byte[] bytes) {
            this.attribute = attribute;
            this.offset = offset;
            this.bytes = bytes;
        }
    }

    Writes(ServerSession client) {
        this.client = client;
    }

    Pending<byte[]> write(Bearer bearer, int handle, byte[] value) {
        Attribute attribute = client.permissions.require(handle, AttOpcode.WRITE_REQ);
        client.values.require(attribute, value, 0, value.length);
        return client.values
                .write(bearer, AttOpcode.WRITE_REQ, attribute, value, 0, value.length)
                .map(written -> new byte[0]);
    }

    /** Queues one part. Offsets and lengths are checked only on Execute Write. */
    byte[] prepare(int handle, int offset, byte[] bytes) {
        Attribute attribute = client.permissions.require(handle, AttOpcode.PREPARE_WRITE_REQ);
        if (queue.size() == MAX_PARTS) {
            throw new GattException(GattStatus.PREPARE_QUEUE_FULL, handle);
        }
        queue.add(new Part(attribute, offset, bytes));
        return new ByteWriter().u16(handle).u16(offset).bytes(bytes).toArray();
    }

    /** Every value is joined and checked before the first is written. The queue is emptied whatever happens. */
    Pending<byte[]> execute(Bearer bearer, boolean commit) {
        List<Part> parts = commit ? List.copyOf(queue) : List.of();
        queue.clear();
        Map<Attribute, byte[]> joined = join(parts);
        joined.forEach((attribute, value) -> client.values.require(attribute, value, 0, value.length));
        return AsyncLoop.over(
                        client.loop,
                        joined.entrySet(),
                        entry -> client.values
                                .write(
                                        bearer,
                                        AttOpcode.EXECUTE_WRITE_REQ,
                                        entry.getKey(),
                                        entry.getValue(),
                                        0,
                                        entry.getValue().length)
                                .map(written -> true))
                .map(done -> new byte[0]);
    }

    /**
     * Joins the parts into whole values. Each part keeps the bytes before its offset, and truncates the value after
     * itself unless the length is fixed.
     */
    private Map<Attribute, byte[]> join(List<Part> parts) {
        Map<Attribute, byte[]> joined = new LinkedHashMap<>();
        for (Part part : parts) {
            byte[] before = joined.computeIfAbsent(part.attribute, attribute -> {
                client.permissions.require(attribute, AttOpcode.EXECUTE_WRITE_REQ);
                return client.values.stored(attribute);
            });
            if (part.offset > before.length) {
                throw new GattException(GattStatus.INVALID_OFFSET, part.attribute.handle());
            }
            int end = part.offset + part.bytes.length;
            byte[] after = Arrays.copyOf(before, Math.max(end, part.attribute.minLength()));
            System.arraycopy(part.bytes, 0, after, part.offset, part.bytes.length);
            joined.put(part.attribute, after);
        }
        return joined;
    }
}
