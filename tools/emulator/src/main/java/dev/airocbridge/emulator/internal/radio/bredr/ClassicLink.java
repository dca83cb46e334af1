package dev.airocbridge.emulator.internal.radio.bredr;

import dev.airocbridge.emulator.internal.hci.Status;
import dev.airocbridge.emulator.internal.line.Timeline;
import dev.airocbridge.emulator.internal.radio.Antenna;
import dev.airocbridge.emulator.internal.radio.Link;
import dev.airocbridge.emulator.internal.radio.LinkEnd;
import dev.airocbridge.emulator.internal.radio.Station;
import dev.airocbridge.emulator.internal.radio.advertising.Advertiser;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.ByteWriter;
import java.util.List;

/** A BR/EDR connection. It always uses the shortest of the 3-DH packets that holds the data. */
final class ClassicLink extends Link {
    private static final int CONNECTION_COMPLETE = 0x03;
    private static final int ONE_SLOT = 83;
    private static final int THREE_SLOTS = 552;
    private static final int FIVE_SLOTS = 1021;
    private static final int MIC = 4;
    private static final long SUPERVISION_TIMEOUT = 20 * Timeline.SECOND;

    final BredrAuthentication authentication = new BredrAuthentication(this);

    private ClassicLink(Party central, Party peripheral) {
        super(central, peripheral, 2 * Advertiser.SLOT, SUPERVISION_TIMEOUT);
    }

    static void connect(Station central, Address from, Station peripheral, Address to) {
        ClassicLink link = new ClassicLink(
                new Party(central, central.links.classicPool, from),
                new Party(peripheral, peripheral.links.classicPool, to));
        for (LinkEnd end : link.ends()) {
            end.event(
                    CONNECTION_COMPLETE,
                    end.report(Status.SUCCESS)
                            .bytes(end.peerAddress.toWire())
                            .u8(Pager.ACL_LINK)
                            .u8(0));
        }
        link.checkContact();
    }

    /** Connection Complete for a connection that was not made. */
    static void reportFailure(Station station, int status, Address peer) {
        if (!station.isStopped()) {
            station.host.event(
                    CONNECTION_COMPLETE,
                    new ByteWriter()
                            .u8(status)
                            .u16(0)
                            .bytes(peer.toWire())
                            .u8(Pager.ACL_LINK)
                            .u8(0));
        }
    }

    List<LinkEnd> ends() {
        return List.of(peripheral, central);
    }

    boolean usesSecureConnections() {
        return central.station.classic.secureConnections && peripheral.station.classic.secureConnections;
    }

    @Override
    public int payloadLimit(LinkEnd sender) {
        return FIVE_SLOTS - mic();
    }

    @Override
    public long airTime(LinkEnd sender, int payload) {
        int bytes = payload + mic();
        return (bytes <= ONE_SLOT ? 1 : bytes <= THREE_SLOTS ? 3 : 5) * Advertiser.SLOT;
    }

    @Override
    public int phyCode(LinkEnd sender) {
        return Antenna.BR_EDR;
    }

    private int mic() {
        return encrypted && usesSecureConnections() ? MIC : 0;
    }
}
