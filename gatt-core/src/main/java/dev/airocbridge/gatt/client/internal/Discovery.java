package dev.airocbridge.gatt.client.internal;

import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.gatt.client.CharacteristicDeclaration;
import dev.airocbridge.gatt.client.HandleRange;
import dev.airocbridge.gatt.client.IncludeDeclaration;
import dev.airocbridge.gatt.client.RemoteDescriptor;
import dev.airocbridge.gatt.client.ServiceDeclaration;
import dev.airocbridge.gatt.db.GattUuids;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.uuid.Uuid;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** The discovery procedures, Core Vol 3, Part G, 4.4 to 4.7. */
final class Discovery {
    private Discovery() {}

    static Pending<List<ServiceDeclaration>> services(BearerLease turn, HandleRange range, Uuid groupType) {
        return each(
                new RangeSearch(turn, AttOpcode.READ_BY_GROUP_TYPE_REQ, groupType.toWire(), Discovery::isUuidSize)
                        .all(range),
                entry -> new ServiceDeclaration(Uuid.fromWire(entry.data), new HandleRange(entry.handle, entry.last)));
    }

    static Pending<List<ServiceDeclaration>> servicesByUuid(BearerLease turn, HandleRange range, Uuid uuid) {
        byte[] typeAndValue = new ByteWriter()
                .bytes(GattUuids.PRIMARY_SERVICE.toWire())
                .bytes(uuid.toWire())
                .toArray();
        return each(
                new RangeSearch(turn, AttOpcode.FIND_BY_TYPE_VALUE_REQ, typeAndValue, size -> true).all(range),
                entry -> new ServiceDeclaration(uuid, new HandleRange(entry.handle, entry.last)));
    }

    static Pending<List<IncludeDeclaration>> includes(BearerLease turn, HandleRange range) {
        List<IncludeDeclaration> found = new ArrayList<>();
        return new RangeSearch(
                        turn, AttOpcode.READ_BY_TYPE_REQ, GattUuids.INCLUDE.toWire(), size -> size == 4 || size == 6)
                .all(range)
                .then(entries -> Steps.forEach(
                        turn.loop, entries, entry -> include(turn, entry).map(found::add)))
                .map(done -> List.copyOf(found));
    }

    /** A 128-bit UUID is not in the declaration, so it is read from the included service's own. */
    private static Pending<IncludeDeclaration> include(BearerLease turn, RangeSearch.Entry entry) {
        ByteReader value = new ByteReader(entry.data);
        int start = value.u16();
        int end = value.u16();
        turn.expect(start > 0 && end >= start, entry.handle, "the peer includes a service with an impossible range");
        Pending<ByteReader> uuid = value.remaining() > 0
                ? turn.loop.completed(value)
                : turn.request(BearerLease.pdu(AttOpcode.READ_REQ).u16(start));
        return uuid.map(bytes -> {
            turn.expect(isUuidSize(bytes.remaining()), start, "the peer's included service has no UUID");
            return new IncludeDeclaration(entry.handle, Uuid.fromWire(bytes.rest()), new HandleRange(start, end));
        });
    }

    static Pending<List<CharacteristicDeclaration>> characteristics(BearerLease turn, HandleRange range) {
        byte[] type = GattUuids.CHARACTERISTIC.toWire();
        return each(
                new RangeSearch(turn, AttOpcode.READ_BY_TYPE_REQ, type, size -> isUuidSize(size - 3)).all(range),
                entry -> {
                    ByteReader value = new ByteReader(entry.data);
                    int properties = value.u8();
                    int valueHandle = value.u16();
                    turn.expect(
                            valueHandle > entry.handle, entry.handle, "the peer puts a value before its declaration");
                    return new CharacteristicDeclaration(
                            entry.handle, Uuid.fromWire(value.rest()), valueHandle, Property.fromBits(properties));
                });
    }

    static Pending<List<RemoteDescriptor>> descriptors(BearerLease turn, HandleRange range) {
        return each(
                new RangeSearch(turn, AttOpcode.FIND_INFORMATION_REQ, new byte[0], Discovery::isUuidSize).all(range),
                entry -> new RemoteDescriptor(entry.handle, Uuid.fromWire(entry.data)));
    }

    private static boolean isUuidSize(int size) {
        return size == 2 || size == 16;
    }

    private static <T> Pending<List<T>> each(
            Pending<List<RangeSearch.Entry>> search, Function<RangeSearch.Entry, T> reader) {
        return search.map(entries -> entries.stream().map(reader).toList());
    }
}
