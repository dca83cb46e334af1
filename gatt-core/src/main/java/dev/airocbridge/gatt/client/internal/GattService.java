package dev.airocbridge.gatt.client.internal;

import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.gatt.db.GattUuids;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.uuid.Uuid;
import java.util.HexFormat;
import java.util.List;

/** The values of the peer's GATT service, Core Vol 3, Part G, 7. They are read by type, so no handle need be known. */
final class GattService {
    private static final int HASH_LENGTH = 16;
    private static final int EATT_SUPPORTED = 0x01;

    private GattService() {}

    /**
     * Reads the Database Hash as hex, or gives "" if the peer has none or refuses it. Stacks differ in how they compute
     * it, so it is only compared, never verified.
     */
    static Pending<String> hash(BearerLease lease) {
        Pending<String> hash = find(lease, GattUuids.DATABASE_HASH).map(found -> {
            if (found.isEmpty()) {
                return "";
            }
            RangeSearch.Entry entry = found.get(0);
            lease.expect(
                    entry.data.length == HASH_LENGTH, entry.handle, "the peer's Database Hash is not 16 bytes long");
            return HexFormat.of().formatHex(entry.data);
        });
        return Steps.orElse(
                lease.loop, lease.tolerate(hash, "its database is not cached", () -> ""), Steps::isSecurityError, "");
    }

    static Pending<Boolean> serverSupportsEatt(BearerLease lease) {
        return find(lease, GattUuids.SERVER_SUPPORTED_FEATURES)
                .map(found -> !found.isEmpty() && (firstByte(found.get(0)) & EATT_SUPPORTED) != 0);
    }

    /** A server keeps a bonded client's bits and refuses to clear any, so these are added to what it has. */
    static Pending<Integer> enableFeatures(BearerLease lease, int bits) {
        return lease.afterOtherFeatureUpdates(() -> addFeatures(lease, bits));
    }

    private static Pending<Integer> addFeatures(BearerLease lease, int bits) {
        return find(lease, GattUuids.CLIENT_SUPPORTED_FEATURES).then(found -> {
            if (found.isEmpty()) {
                return lease.loop.completed(0);
            }
            RangeSearch.Entry held = found.get(0);
            int all = firstByte(held) | bits;
            return all == firstByte(held)
                    ? lease.loop.completed(all)
                    : Writes.request(lease, held.handle, new byte[] {(byte) all})
                            .map(written -> all);
        });
    }

    private static Pending<List<RangeSearch.Entry>> find(BearerLease lease, Uuid type) {
        return new RangeSearch(lease, AttOpcode.READ_BY_TYPE_REQ, type.toWire(), size -> true).first();
    }

    private static int firstByte(RangeSearch.Entry entry) {
        return entry.data.length == 0 ? 0 : Bytes.u8(entry.data, 0);
    }
}
