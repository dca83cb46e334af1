package dev.airocbridge.emulator.internal.radio;

import dev.airocbridge.emulator.Defect;
import dev.airocbridge.emulator.internal.hci.Refusal;
import dev.airocbridge.emulator.internal.hci.Status;
import dev.airocbridge.emulator.internal.line.Timeline;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.ByteWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An LE connection, and the procedures that change its timing, data length and PHY: Core Vol 6, Part B, 5.1. */
final class LeLink extends Link {
    private static final int CONNECTION_COMPLETE = 0x01;
    private static final int CONNECTION_UPDATE_COMPLETE = 0x03;
    private static final int REMOTE_CONNECTION_PARAMETER_REQUEST = 0x06;
    private static final int DATA_LENGTH_CHANGE = 0x07;
    private static final int PHY_UPDATE_COMPLETE = 0x0C;
    private static final int MIC = 4;
    private static final int SHORTEST_CODED_MICROS = 2704;

    final LeEncryption encryption = new LeEncryption(this);
    private final Side centralSide;
    private final Side peripheralSide;
    private Timing timing;
    private boolean askingCentral;

    /** What one end sends with, and which PHYs its host allows. */
    private static final class Side {
        DataLength length = DataLength.INITIAL;
        Phy phy = Phy.LE_1M;
        PhyChoice allowed;

        Side(Station station) {
            allowed = station.le.defaultPhys;
        }
    }

    private LeLink(Party central, Party peripheral, Timing timing) {
        super(central, peripheral, timing.intervalNanos(), timing.timeoutNanos());
        this.timing = timing;
        this.centralSide = new Side(central.station());
        this.peripheralSide = new Side(peripheral.station());
    }

    static void connect(Station central, Address from, Station peripheral, Address to, Timing timing) {
        LeLink link = new LeLink(
                new Party(central, central.links.lePool, from),
                new Party(peripheral, peripheral.links.lePool, to),
                timing);
        for (LinkEnd end : List.of(link.central, link.peripheral)) {
            ByteWriter event = end.report(Status.SUCCESS).u8(end.isCentral() ? 0 : 1);
            event.u8(end.peerAddress.type().code()).bytes(end.peerAddress.toWire());
            end.leEvent(CONNECTION_COMPLETE, timing.writeTo(event).u8(0));
        }
        if (central.antenna.has(Defect.CONNECTIONS_FAIL) || peripheral.antenna.has(Defect.CONNECTIONS_FAIL)) {
            link.setPaused(true);
            link.procedures.simple(Procedures.INSTANT, () -> link.fail(Status.FAILED_TO_ESTABLISH));
        }
        link.checkContact();
        link.procedures.simple(0, () -> link.applyLengths(central.le.defaultLength, peripheral.le.defaultLength));
    }

    /** LE Connection Complete for a connection that was not made. */
    static void reportFailure(Station station, int status, boolean central, Address peer) {
        ByteWriter event = new ByteWriter().u8(status).u16(0).u8(central ? 0 : 1);
        station.host.leEvent(
                CONNECTION_COMPLETE,
                event.u8(peer.type().code()).bytes(peer.toWire()).zeros(7));
    }

    @Override
    public int payloadLimit(LinkEnd sender) {
        Side side = side(sender);
        int byTime = side.phy.payloadWithin(micros(side)) - (encrypted ? MIC : 0);
        return Math.max(DataLength.INITIAL.octets(), Math.min(side.length.octets(), byTime));
    }

    @Override
    public long airTime(LinkEnd sender, int payload) {
        int bytes = payload > 0 && encrypted ? payload + MIC : payload;
        return side(sender).phy.micros(bytes) * Timeline.MICROSECOND + Phy.INTER_FRAME_SPACE;
    }

    @Override
    public int phyCode(LinkEnd sender) {
        return side(sender).phy.code;
    }

    void update(LinkEnd requester, Timing wanted) {
        procedures.begin(() -> {
            if (requester.isCentral()) {
                applyTiming(requester, wanted);
            } else {
                procedures.after(0, () -> askCentral(wanted));
            }
        });
    }

    private void askCentral(Timing wanted) {
        ByteWriter event = new ByteWriter().u16(central.handle).u16(wanted.shortest());
        askingCentral = central.leEvent(REMOTE_CONNECTION_PARAMETER_REQUEST, wanted.writeTo(event));
        if (askingCentral) {
            procedures.awaitHost();
        } else {
            refuseTiming(Status.UNSUPPORTED_REMOTE_FEATURE);
        }
    }

    /** The central's host accepts the peripheral's request with these parameters, or refuses it with a reason. */
    void answerRequest(LinkEnd end, @Nullable Timing accepted, int reason) {
        Refusal.unless(askingCentral && end.isCentral(), Status.DISALLOWED);
        askingCentral = false;
        if (accepted == null) {
            refuseTiming(reason);
        } else {
            applyTiming(peripheral, accepted);
        }
    }

    private void refuseTiming(int reason) {
        procedures.finishAfter(
                0, () -> peripheral.leEvent(CONNECTION_UPDATE_COMPLETE, timing.writeTo(peripheral.report(reason))));
    }

    private void applyTiming(LinkEnd requester, Timing wanted) {
        procedures.finishAfter(Procedures.INSTANT, () -> {
            boolean changed = !wanted.sameEffect(timing);
            timing = wanted;
            retime(wanted.intervalNanos(), wanted.timeoutNanos());
            for (LinkEnd end : told(requester, changed)) {
                end.leEvent(CONNECTION_UPDATE_COMPLETE, timing.writeTo(end.report(Status.SUCCESS)));
            }
        });
    }

    /** Only this end's direction changes: the peer goes on sending as its own host has asked. */
    void setLength(LinkEnd end, DataLength wanted) {
        procedures.simple(
                1,
                () -> applyLengths(
                        end.isCentral() ? wanted : centralSide.length,
                        end.isCentral() ? peripheralSide.length : wanted));
    }

    private void applyLengths(DataLength down, DataLength up) {
        int longest = Math.min(
                central.station.capabilities.longestPacketMicros(),
                peripheral.station.capabilities.longestPacketMicros());
        List<DataLength> before = effectiveLengths();
        centralSide.length = down.within(longest);
        peripheralSide.length = up.within(longest);
        reportLengths(before);
    }

    private List<DataLength> effectiveLengths() {
        return List.of(
                new DataLength(centralSide.length.octets(), micros(centralSide)),
                new DataLength(peripheralSide.length.octets(), micros(peripheralSide)));
    }

    private void reportLengths(List<DataLength> before) {
        List<DataLength> now = effectiveLengths();
        if (!now.equals(before)) {
            DataLength down = now.get(0);
            DataLength up = now.get(1);
            central.leEvent(DATA_LENGTH_CHANGE, up.writeTo(down.writeTo(new ByteWriter().u16(central.handle))));
            peripheral.leEvent(DATA_LENGTH_CHANGE, down.writeTo(up.writeTo(new ByteWriter().u16(peripheral.handle))));
        }
    }

    /** The coding that is asked for serves both directions. */
    void setPhy(LinkEnd requester, PhyChoice wanted, Phy coding) {
        procedures.simple(Procedures.INSTANT, () -> {
            Side own = side(requester);
            Side other = side(requester.peer());
            List<DataLength> lengths = effectiveLengths();
            int working = ~(central.station.antenna.brokenPhys() | peripheral.station.antenna.brokenPhys());
            Phy tx = choose(wanted.tx() & other.allowed.rx() & working, own.phy, coding);
            Phy rx = choose(wanted.rx() & other.allowed.tx() & working, other.phy, coding);
            boolean changed = tx.code != own.phy.code || rx.code != other.phy.code;
            own.allowed = wanted;
            own.phy = tx;
            other.phy = rx;
            for (LinkEnd end : told(requester, changed)) {
                end.leEvent(PHY_UPDATE_COMPLETE, writePhys(end, end.report(Status.SUCCESS)));
            }
            reportLengths(lengths);
        });
    }

    ByteWriter writePhys(LinkEnd end, ByteWriter out) {
        return out.u8(side(end).phy.code).u8(side(end.peer()).phy.code);
    }

    private static Phy choose(int common, Phy current, Phy coding) {
        for (Phy phy : List.of(Phy.LE_2M, Phy.LE_1M, coding)) {
            if ((common & phy.mask()) != 0) {
                return phy;
            }
        }
        return current;
    }

    /** A host that did not ask hears of a procedure only if it changed something. */
    private static List<LinkEnd> told(LinkEnd requester, boolean changed) {
        return changed ? List.of(requester, requester.peer()) : List.of(requester);
    }

    private static int micros(Side side) {
        int asked = side.length.micros();
        return side.phy.mask() == Phy.MASK_CODED ? Math.max(asked, SHORTEST_CODED_MICROS) : asked;
    }

    private Side side(LinkEnd end) {
        return end.isCentral() ? centralSide : peripheralSide;
    }
}
