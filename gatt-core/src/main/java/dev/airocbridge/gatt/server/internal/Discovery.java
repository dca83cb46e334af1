package dev.airocbridge.gatt.server.internal;

import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.att.internal.Bearer;
import dev.airocbridge.gatt.db.Attribute;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.GattUuids;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.uuid.Uuid;
import java.util.Arrays;
import java.util.List;

/**
 * The requests that search a range, Core Vol 3, Part F, 3.4.3 and 3.4.4. Each method gives its response's parameters.
 */
final class Discovery {
    private static final int MAX_ENTRY = 255;

    private final ServerSession client;

    private record Range(GattDatabase database, int start, int end) {
        List<Attribute> attributes() {
            return database.attributes(start, end);
        }

        /** The range's attributes of this type. It is lazy, as a response fills long before a large database ends. */
        Iterable<Attribute> ofType(Uuid type) {
            return () ->
                    attributes().stream().filter(a -> a.type().equals(type)).iterator();
        }
    }

    /** A response's entries, which must all be as long as the first. */
    private static final class Entries {
        private final ByteWriter out = new ByteWriter();
        private final Range range;
        private final int room;
        private int entrySize;

        Entries(Range range, int room) {
            this.range = range;
            this.room = room;
        }

        boolean isEmpty() {
            return entrySize == 0;
        }

        /** Adds the entry if its length matches the first, and returns whether another could follow. */
        boolean add(ByteWriter entry) {
            if (!isEmpty() && entry.size() != entrySize) {
                return false;
            }
            entrySize = entry.size();
            out.bytes(entry.toArray());
            return out.size() + entrySize <= room;
        }

        byte[] toArray() {
            if (isEmpty()) {
                throw new GattException(GattStatus.ATTRIBUTE_NOT_FOUND, range.start());
            }
            return out.toArray();
        }

        byte[] after(int firstByte) {
            return new ByteWriter().u8(firstByte).bytes(toArray()).toArray();
        }
    }

    Discovery(ServerSession client) {
        this.client = client;
    }

    private Range range(ByteReader in) {
        Range range = new Range(client.view(), in.u16(), in.u16());
        if (range.start() == 0 || range.start() > range.end()) {
            throw new GattException(GattStatus.INVALID_HANDLE, range.start());
        }
        return range;
    }

    byte[] findInformation(Bearer bearer, ByteReader in) {
        Range range = range(in);
        Entries entries = new Entries(range, bearer.responseMtu() - 2);
        for (Attribute attribute : range.attributes()) {
            if (!entries.add(new ByteWriter()
                    .u16(attribute.handle())
                    .bytes(attribute.type().toWire()))) {
                break;
            }
        }
        return entries.after(entries.entrySize == 4 ? 1 : 2); // the format: 16-bit or 128-bit UUIDs
    }

    byte[] readByGroupType(Bearer bearer, ByteReader in) {
        Range range = range(in);
        Uuid type = Uuid.fromWire(in.rest());
        if (!type.equals(GattUuids.PRIMARY_SERVICE) && !type.equals(GattUuids.SECONDARY_SERVICE)) {
            throw new GattException(GattStatus.UNSUPPORTED_GROUP_TYPE, range.start());
        }
        Entries entries = new Entries(range, bearer.responseMtu() - 2);
        for (Attribute declaration : range.ofType(type)) {
            if (!entries.add(group(range, declaration).bytes(declaration.value()))) {
                break;
            }
        }
        return entries.after(entries.entrySize);
    }

    /** A value that the client may not read never matches, or this request would let it test guesses. */
    Pending<byte[]> findByTypeValue(Bearer bearer, ByteReader in) {
        AttOpcode opcode = AttOpcode.FIND_BY_TYPE_VALUE_REQ;
        Range range = range(in);
        Uuid type = Uuid.of16(in.u16());
        byte[] wanted = in.rest();
        Entries entries = new Entries(range, bearer.responseMtu() - 1);
        return AsyncLoop.over(
                        client.loop,
                        range.ofType(type),
                        attribute -> orElse(
                                read(bearer, opcode, attribute)
                                        .map(value -> !matches(attribute, value, wanted)
                                                || entries.add(group(range, attribute))),
                                true))
                .map(done -> entries.toArray());
    }

    /** Compares a value with the one sought. A service's 16-bit UUID also matches its 128-bit form. */
    private static boolean matches(Attribute attribute, byte[] value, byte[] wanted) {
        boolean service = attribute.kind() == Attribute.Kind.PRIMARY_SERVICE
                || attribute.kind() == Attribute.Kind.SECONDARY_SERVICE;
        return Arrays.equals(
                value, service && wanted.length == 16 ? Uuid.fromWire(wanted).toWire() : wanted);
    }

    /** Only the first match can cause an error; a later one that cannot be read ends the list. */
    Pending<byte[]> readByType(Bearer bearer, ByteReader in) {
        Range range = range(in);
        Uuid type = Uuid.fromWire(in.rest());
        int room = bearer.responseMtu() - 2;
        int longest = Math.min(room, MAX_ENTRY) - 2;
        Entries entries = new Entries(range, room);
        return AsyncLoop.over(client.loop, range.ofType(type), attribute -> {
                    boolean first = entries.isEmpty();
                    Pending<Boolean> goOn = read(bearer, AttOpcode.READ_BY_TYPE_REQ, attribute)
                            .map(value -> entries.add(new ByteWriter()
                                    .u16(attribute.handle())
                                    .bytes(client.values.part(attribute, value, 0, longest))));
                    return first ? goOn : orElse(goOn, false);
                })
                .map(done -> entries.after(entries.entrySize));
    }

    private Pending<byte[]> read(Bearer bearer, AttOpcode opcode, Attribute attribute) {
        try {
            client.permissions.require(attribute, opcode);
        } catch (GattException refusal) {
            return client.loop.failed(refusal);
        }
        return client.values.read(bearer, opcode, attribute);
    }

    private Pending<Boolean> orElse(Pending<Boolean> step, boolean ifRefused) {
        Pending<Boolean> result = client.loop.newPending();
        step.whenComplete((goOn, failure) -> {
            if (failure != null && EventLoop.unwrap(failure) instanceof GattException) {
                result.complete(ifRefused);
            } else {
                EventLoop.forward(step, result);
            }
        });
        return result;
    }

    /** Writes the attribute's handle, and the last handle of the service or characteristic that it declares. */
    private static ByteWriter group(Range range, Attribute attribute) {
        Service service = range.database().serviceAt(attribute.handle());
        Characteristic characteristic = range.database().characteristicAt(attribute.handle());
        int end = attribute.handle();
        if (service != null && service.startHandle() == attribute.handle()) {
            end = service.endHandle();
        } else if (characteristic != null && characteristic.declaration() == attribute) {
            List<Attribute> descriptors = characteristic.descriptors();
            end = descriptors.isEmpty()
                    ? characteristic.valueHandle()
                    : descriptors.get(descriptors.size() - 1).handle();
        }
        return new ByteWriter().u16(attribute.handle()).u16(end);
    }
}
