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
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The discovery procedures, Core Vol 3, Part G, 4.4 to 4.7. */
final class Discovery {
    /** A characteristic declaration's properties and value handle, which come before its UUID. */
    private static final int BEFORE_UUID = 3;

    private final BearerLease lease;
    private final @Nullable Runnable onCutShort;

    /** Makes a strict discovery, whose procedures fail if the peer refuses or breaks the protocol. */
    Discovery(BearerLease lease) {
        this(lease, null);
    }

    /**
     * Makes a tolerant discovery, whose procedures warn and go on. {@code onCutShort} runs whenever something may have
     * been missed; null makes it strict.
     */
    Discovery(BearerLease lease, @Nullable Runnable onCutShort) {
        this.lease = lease;
        this.onCutShort = onCutShort;
    }

    /**
     * Finds the primary services. One whose end lies before its start gets 0xFFFF as its end, which the caller must
     * shorten.
     */
    Pending<List<ServiceDeclaration>> services(HandleRange range) {
        byte[] type = GattUuids.PRIMARY_SERVICE.toWire();
        return each(
                search(AttOpcode.READ_BY_GROUP_TYPE_REQ, type, Discovery::isUuidSize)
                        .all(range),
                entry -> {
                    int end = entry.last < entry.handle ? HandleRange.ALL.end() : entry.last;
                    return new ServiceDeclaration(Uuid.fromWire(entry.data), new HandleRange(entry.handle, end));
                });
    }

    Pending<List<ServiceDeclaration>> servicesByUuid(HandleRange range, Uuid uuid) {
        byte[] typeAndValue = new ByteWriter()
                .bytes(GattUuids.PRIMARY_SERVICE.toWire())
                .bytes(uuid.toWire())
                .toArray();
        return each(
                search(AttOpcode.FIND_BY_TYPE_VALUE_REQ, typeAndValue, size -> true)
                        .all(range),
                entry -> new ServiceDeclaration(uuid, new HandleRange(entry.handle, entry.last)));
    }

    Pending<List<IncludeDeclaration>> includes(HandleRange range) {
        return readEach(
                search(AttOpcode.READ_BY_TYPE_REQ, GattUuids.INCLUDE.toWire(), size -> size == 4 || size == 6)
                        .all(range),
                this::include);
    }

    /**
     * Decodes an include declaration. A 128-bit UUID is not in it, and is read from the included service's declaration.
     */
    private Pending<IncludeDeclaration> include(RangeSearch.Entry entry) {
        ByteReader value = new ByteReader(entry.data);
        int start = value.u16();
        int end = value.u16();
        lease.expect(start > 0 && end >= start, entry.handle, "the peer includes a service with an impossible range");
        Pending<Uuid> uuid =
                value.remaining() > 0 ? lease.loop.completed(Uuid.fromWire(value.rest())) : serviceUuid(start);
        return uuid.map(found -> new IncludeDeclaration(entry.handle, found, new HandleRange(start, end)));
    }

    /** Reads the service declaration at this handle. */
    Pending<Uuid> serviceUuid(int handle) {
        return lease.request(BearerLease.pdu(AttOpcode.READ_REQ).u16(handle)).map(value -> {
            lease.expect(isUuidSize(value.remaining()), handle, "the peer's service declaration holds no UUID");
            return Uuid.fromWire(value.rest());
        });
    }

    Pending<List<CharacteristicDeclaration>> characteristics(HandleRange range) {
        return characteristicsUntil(range, uuid -> false);
    }

    /** Finds characteristics, and stops after the first response that holds a sought UUID. */
    Pending<List<CharacteristicDeclaration>> characteristicsUntil(HandleRange range, Predicate<Uuid> sought) {
        byte[] type = GattUuids.CHARACTERISTIC.toWire();
        RangeSearch search = search(AttOpcode.READ_BY_TYPE_REQ, type, size -> isUuidSize(size - BEFORE_UUID));
        return readEach(search.until(range, entry -> sought.test(characteristicUuid(entry))), entry -> {
            ByteReader value = new ByteReader(entry.data);
            Set<Property> properties = Property.fromBits(value.u8());
            int valueHandle = value.u16();
            lease.expect(valueHandle > entry.handle, entry.handle, "the peer puts a value before its declaration");
            return lease.loop.completed(
                    new CharacteristicDeclaration(entry.handle, characteristicUuid(entry), valueHandle, properties));
        });
    }

    private static Uuid characteristicUuid(RangeSearch.Entry entry) {
        return Uuid.fromWire(Arrays.copyOfRange(entry.data, BEFORE_UUID, entry.data.length));
    }

    Pending<List<RemoteDescriptor>> descriptors(HandleRange range) {
        return each(
                search(AttOpcode.FIND_INFORMATION_REQ, new byte[0], Discovery::isUuidSize)
                        .all(range),
                entry -> new RemoteDescriptor(entry.handle, Uuid.fromWire(entry.data)));
    }

    private RangeSearch search(AttOpcode opcode, byte[] parameters, IntPredicate isDataLength) {
        return new RangeSearch(lease, opcode, parameters, isDataLength).tolerant(onCutShort);
    }

    private static boolean isUuidSize(int size) {
        return size == 2 || size == 16;
    }

    private static <T> Pending<List<T>> each(
            Pending<List<RangeSearch.Entry>> search, Function<RangeSearch.Entry, T> reader) {
        return search.map(entries -> entries.stream().map(reader).toList());
    }

    /** Decodes each entry of a search with a reader that may fail, or may need a further request. */
    private <T> Pending<List<T>> readEach(
            Pending<List<RangeSearch.Entry>> search, Function<RangeSearch.Entry, Pending<T>> reader) {
        List<T> found = new ArrayList<>();
        return search.then(entries -> Steps.forEach(
                        lease.loop,
                        entries,
                        entry -> orLeaveOut(
                                lease.loop.completed(entry).then(reader).map(found::add))))
                .map(done -> List.copyOf(found));
    }

    /** In a tolerant discovery, turns a failure that is the peer's fault into a warning and the result false. */
    Pending<Boolean> orLeaveOut(Pending<Boolean> step) {
        Runnable action = onCutShort;
        return action == null
                ? step
                : lease.tolerate(step, "that declaration is left out", () -> {
                    action.run();
                    return false;
                });
    }
}
