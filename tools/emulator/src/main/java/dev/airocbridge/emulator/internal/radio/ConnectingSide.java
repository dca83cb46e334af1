package dev.airocbridge.emulator.internal.radio;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.ByteWriter;

/**
 * One end of a new LE link, as its chip sees it.
 *
 * @param own its address on the air
 * @param madeOwn whether the chip made that address from its resolving list
 * @param peerIdentity the identity to which it resolved the peer's address; otherwise that address
 */
public record ConnectingSide(Station station, Address own, boolean madeOwn, Address peerIdentity) {
    private static final int CONNECTION_COMPLETE = 0x01;
    private static final int ENHANCED_CONNECTION_COMPLETE = 0x0A;
    private static final int RESOLVED = 2;

    Link.Party party() {
        return new Link.Party(station, station.links.lePool, own);
    }

    /**
     * Sends LE Enhanced Connection Complete if the chip has it and it is unmasked, or else LE Connection Complete.
     * Returns false if that is masked too.
     */
    boolean report(ByteWriter statusHandleAndRole, Address peerOnAir, Timing timing) {
        Features chip = station.capabilities.features();
        boolean resolved = !peerIdentity.equals(peerOnAir);
        ByteWriter enhanced = new ByteWriter()
                .bytes(statusHandleAndRole.toArray())
                .u8(peerIdentity.type().code() | (resolved ? RESOLVED : 0))
                .bytes(peerIdentity.toWire())
                .bytes(madeOwn ? own.toWire() : new byte[6])
                .bytes(resolved ? peerOnAir.toWire() : new byte[6]);
        ByteWriter plain = statusHandleAndRole.u8(peerIdentity.type().code()).bytes(peerIdentity.toWire());
        return ((chip.resolvingListSize() > 0 || chip.advertisingSets() > 0)
                        && station.host.leEvent(
                                ENHANCED_CONNECTION_COMPLETE,
                                timing.writeTo(enhanced).u8(0)))
                || station.host.leEvent(
                        CONNECTION_COMPLETE, timing.writeTo(plain).u8(0));
    }
}
