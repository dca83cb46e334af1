package dev.airocbridge.gap.internal.scanning;

import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.AdvertisingData;
import dev.airocbridge.gap.Phy;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * One advertising report, legacy or extended: Core Vol 4, Part E, 7.7.65.2 and 7.7.65.13.
 *
 * @param type the bits of an extended report's Event_Type
 * @param resolved whether the address is the identity that the controller found behind a private one
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record Report(
        int type,
        Address address,
        boolean resolved,
        OptionalInt set,
        Phy phy,
        OptionalInt power,
        OptionalInt rssi,
        byte[] data) {
    private static final int CONNECTABLE = 0x01;
    private static final int SCANNABLE = 0x02;
    private static final int SCAN_RESPONSE = 0x08;
    private static final int LEGACY = 0x10;
    private static final int DATA_STATUS = 0x60;
    private static final int MORE_TO_COME = 0x20;
    private static final int TRUNCATED = 0x40;

    /** For ADV_IND, ADV_DIRECT_IND, ADV_SCAN_IND, ADV_NONCONN_IND and SCAN_RSP. */
    private static final int[] LEGACY_TYPES = {0x13, 0x15, 0x12, 0x10, 0x1A};

    private static final int NOT_AVAILABLE = 127;
    private static final int ANONYMOUS = 0xFF;

    /** Reads one legacy advertising report; empty if its event type is not defined. */
    static Optional<Report> readLegacy(ByteReader in) {
        int type = in.u8();
        int addressType = in.u8();
        Address address = Address.fromWire(in.bytes(6), Address.Type.of(addressType));
        byte[] data = in.bytes(in.u8());
        OptionalInt rssi = dbm(in);
        OptionalInt none = OptionalInt.empty();
        return type < LEGACY_TYPES.length
                ? Optional.of(new Report(
                        LEGACY_TYPES[type], address, isIdentity(addressType), none, Phy.LE_1M, none, rssi, data))
                : Optional.empty();
    }

    static Report readExtended(ByteReader in) {
        int type = in.u16();
        int addressType = in.u8();
        byte[] wire = in.bytes(6);
        Address address = addressType == ANONYMOUS
                ? new Address(0, Address.Type.RANDOM)
                : Address.fromWire(wire, Address.Type.of(addressType));
        int primary = in.u8();
        int secondary = in.u8();
        int sid = in.u8();
        OptionalInt power = dbm(in);
        OptionalInt rssi = dbm(in);
        in.skip(2 + 7); // the periodic interval, and the address at which it is directed
        return new Report(
                type,
                address,
                isIdentity(addressType),
                sid > Advertising.LAST_SET || (type & LEGACY) != 0 ? OptionalInt.empty() : OptionalInt.of(sid),
                phyOf(secondary == 0 ? primary : secondary),
                power,
                rssi,
                in.bytes(in.u8()));
    }

    private static boolean isIdentity(int addressType) {
        return addressType == 2 || addressType == 3;
    }

    /** Bluetooth 5.4 has a code for each coding of the Coded PHY. */
    private static Phy phyOf(int code) {
        return code <= Phy.LE_1M.code() ? Phy.LE_1M : code == Phy.LE_2M.code() ? Phy.LE_2M : Phy.LE_CODED;
    }

    private static OptionalInt dbm(ByteReader in) {
        int value = (byte) in.u8();
        return value == NOT_AVAILABLE ? OptionalInt.empty() : OptionalInt.of(value);
    }

    boolean isConnectable() {
        return (type & CONNECTABLE) != 0;
    }

    boolean isScannable() {
        return (type & SCANNABLE) != 0;
    }

    boolean isScanResponse() {
        return (type & SCAN_RESPONSE) != 0;
    }

    boolean isExtended() {
        return (type & LEGACY) == 0;
    }

    boolean hasMoreToCome() {
        return (type & DATA_STATUS) == MORE_TO_COME;
    }

    boolean isTruncated() {
        return (type & DATA_STATUS) != 0;
    }

    /** This report, followed by the next of its chain. Only the first has the full header. */
    Report followedBy(Report next) {
        byte[] joined = new ByteWriter().bytes(data).bytes(next.data).toArray();
        int status = joined.length > AdvertisingData.MAX_SIZE ? TRUNCATED : next.type & DATA_STATUS;
        return new Report((type & ~DATA_STATUS) | status, address, resolved, set, phy, power, rssi, joined);
    }
}
