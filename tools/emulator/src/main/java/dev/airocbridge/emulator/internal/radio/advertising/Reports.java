package dev.airocbridge.emulator.internal.radio.advertising;

import dev.airocbridge.emulator.internal.radio.Station;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.ByteWriter;

/** Tells a host what its scanner has heard of one advertising event: Core Vol 4, Part E, 7.7.65.2 and 7.7.65.13. */
final class Reports {
    private static final int ADVERTISING_REPORT = 0x02;
    private static final int EXTENDED_ADVERTISING_REPORT = 0x0D;
    private static final int LEGACY_SCAN_RESPONSE = 4;
    private static final int SCAN_RESPONSE = 0x08;
    private static final int MORE_TO_COME = 0x20;
    private static final int TRUNCATED = 0x40;
    private static final int RESOLVED = 2;
    private static final int ABSENT = 0xFF;
    private static final int NO_POWER = 0x7F;

    /** What one event has room for. */
    private static final int PIECE = 229;

    private final Station scanner;
    private final AdvertisingSet from;
    private final SetParameters set;
    private final Address identity;

    Reports(Station scanner, AdvertisingSet from, Address identity) {
        this.scanner = scanner;
        this.from = from;
        this.set = from.parameters;
        this.identity = identity;
    }

    void sendLegacy(boolean response) {
        int type = set.is(SetParameters.DIRECTED)
                ? 1
                : set.is(SetParameters.CONNECTABLE) ? 0 : set.is(SetParameters.SCANNABLE) ? 2 : 3;
        byte[] data = data(response);
        ByteWriter event = sender(new ByteWriter().u8(1).u8(response ? LEGACY_SCAN_RESPONSE : type));
        scanner.host.leEvent(
                ADVERTISING_REPORT, event.u8(data.length).bytes(data).u8(rssi()));
    }

    /** Long data comes as a chain of packets. If one of them is missed, the data is truncated there. */
    void sendExtended(boolean response) {
        byte[] data = data(response);
        for (int at = 0; ; at += PIECE) {
            int length = Math.min(PIECE, data.length - at);
            boolean last = at + length == data.length;
            boolean cut = !last && scanner.antenna.misses(set.secondary().code);
            ByteWriter event = header((response ? SCAN_RESPONSE : 0) | (last ? 0 : cut ? TRUNCATED : MORE_TO_COME));
            scanner.host.leEvent(EXTENDED_ADVERTISING_REPORT, event.u8(length).bytes(data, at, length));
            if (last || cut) {
                return;
            }
        }
    }

    private ByteWriter header(int flags) {
        boolean legacy = set.is(SetParameters.LEGACY);
        int kind = SetParameters.CONNECTABLE | SetParameters.SCANNABLE | SetParameters.DIRECTED | SetParameters.LEGACY;
        ByteWriter out = sender(new ByteWriter().u8(1).u16((set.properties() & kind) | flags))
                .u8(set.primary().code)
                .u8(legacy ? 0 : set.secondary().code)
                .u8(legacy ? ABSENT : set.sid())
                .u8(set.is(SetParameters.INCLUDE_POWER) ? set.power() : NO_POWER)
                .u8(rssi())
                .u16(0);
        Address target = from.target().orElse(new Address(0, Address.Type.PUBLIC));
        return out.u8(target.type().code()).bytes(target.toWire());
    }

    private ByteWriter sender(ByteWriter out) {
        if (set.is(SetParameters.ANONYMOUS)) {
            return out.u8(ABSENT).zeros(6);
        }
        return out.u8(identity.type().code() | (identity.equals(from.address()) ? 0 : RESOLVED))
                .bytes(identity.toWire());
    }

    private byte[] data(boolean response) {
        return response ? from.scanResponse.bytes : set.carriesData() ? from.data.bytes : new byte[0];
    }

    private int rssi() {
        int heard = from.station.antenna.advertisingRssi;
        return heard == NO_POWER ? heard : Math.max(-127, heard + set.power() - Advertiser.TX_POWER);
    }
}
