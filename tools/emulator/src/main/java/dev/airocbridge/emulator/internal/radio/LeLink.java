package dev.airocbridge.emulator.internal.radio;

import dev.airocbridge.emulator.internal.hci.HostInterface;
import dev.airocbridge.emulator.internal.hci.Refusal;
import dev.airocbridge.emulator.internal.hci.Status;
import dev.airocbridge.emulator.internal.line.Timeline;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.ByteWriter;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An LE connection, and the procedures that change its timing, data length and PHY: Core Vol 6, Part B, 5.1. */
public final class LeLink extends Link {
    private static final int CONNECTION_UPDATE_COMPLETE = 0x03;
    private static final int READ_REMOTE_FEATURES_COMPLETE = 0x04;
    private static final int REMOTE_CONNECTION_PARAMETER_REQUEST = 0x06;
    private static final int DATA_LENGTH_CHANGE = 0x07;
    private static final int PHY_UPDATE_COMPLETE = 0x0C;

    /** The subcode of a vendor event that follows each LE Connection Complete. Its meaning is not published. */
    private static final int VENDOR_LINK_EVENT = 0x55;

    private static final int MIC = 4;
    private static final int SHORTEST_CODED_MICROS = 2704;

    final LeEncryption encryption = new LeEncryption(this);
    private final Side centralSide;
    private final Side peripheralSide;
    private Timing timing;
    private boolean askingCentral;

    /** What a host can be waiting for. */
    private enum Request {
        FEATURES,
        TIMING,
        DATA_LENGTH,
        PHY
    }

    /** What one end sends with, which PHYs its host allows, and what it has queued or under way. */
    private static final class Side {
        final Set<Request> pending = EnumSet.noneOf(Request.class);
        DataLength length = DataLength.INITIAL;
        Phy phy = Phy.LE_1M;
        PhyChoice allowed;

        Side(Station station) {
            allowed = station.le.defaultPhys;
        }
    }

    private LeLink(Party central, Party peripheral, Timing timing, Start start) {
        super(central, peripheral, timing.intervalNanos(), timing.timeoutNanos(), start);
        this.timing = timing;
        this.centralSide = new Side(central.station());
        this.peripheralSide = new Side(peripheral.station());
    }

    /** Makes a link. Returns the peripheral's end, unless the peripheral has missed the request and so has no link. */
    public static Optional<LinkEnd> connect(ConnectingSide central, ConnectingSide peripheral, Timing timing, Phy phy) {
        LeLink link = new LeLink(
                central.party(),
                peripheral.party(),
                timing,
                central.station().antenna.startOfLinkTo(peripheral.station().antenna));
        link.centralSide.phy = phy;
        link.peripheralSide.phy = phy;
        link.announce(link.central, central);
        link.announce(link.peripheral, peripheral);
        link.checkContact();
        link.startOwnProcedures();
        return Optional.of(link.peripheral).filter(end -> end.open);
    }

    private void announce(LinkEnd end, ConnectingSide side) {
        ByteWriter start = end.report(Status.SUCCESS).u8(end.isCentral() ? 0 : 1);
        if (end.open && side.report(start, end.peerAddress, timing)) {
            end.event(
                    HostInterface.VENDOR,
                    new ByteWriter().u8(VENDOR_LINK_EVENT).u16(0).u16(end.handle));
        }
    }

    /**
     * Unasked, the chips exchange versions and features, and then update the data length with their suggested defaults.
     * Each host hears of that update, and cannot start one of its own until then.
     */
    private void startOwnProcedures() {
        centralSide.pending.add(Request.DATA_LENGTH);
        peripheralSide.pending.add(Request.DATA_LENGTH);
        procedures.simple(
                1,
                () -> procedures.simple(1, () -> {
                    centralSide.pending.remove(Request.DATA_LENGTH);
                    peripheralSide.pending.remove(Request.DATA_LENGTH);
                    applyLengths(central.station.le.defaultLength, peripheral.station.le.defaultLength);
                    reportLengths();
                }));
    }

    /** LE Connection Complete for a connection that was not made. It carries the handle that it would have had. */
    public static void reportFailure(Station station, int status, boolean central, Address peer, int timeout) {
        ByteWriter start =
                new ByteWriter().u8(status).u16(station.links.freeHandle(true)).u8(central ? 0 : 1);
        new ConnectingSide(station, station.publicAddress(), false, peer)
                .report(start, peer, new Timing(0, 0, 0, timeout));
    }

    /** LE PHY Update Complete for an update that was refused or cut off. */
    static void reportPhyFailure(Station station, int status, int handle) {
        station.host.leEvent(
                PHY_UPDATE_COMPLETE, new ByteWriter().u8(status).u16(handle).u16(0));
    }

    @Override
    void beforeClosing(LinkEnd end, int reason) {
        if (side(end).pending.remove(Request.FEATURES)) {
            end.leEvent(READ_REMOTE_FEATURES_COMPLETE, end.report(reason).i64(0));
        }
        if (side(end).pending.remove(Request.PHY)) {
            reportPhyFailure(end.station, reason, end.handle);
        }
    }

    void readRemoteFeatures(LinkEnd end) {
        long features = end.peer().station.capabilities.leFeatures();
        side(end).pending.add(Request.FEATURES);
        procedures.simple(0, () -> {
            side(end).pending.remove(Request.FEATURES);
            end.leEvent(
                    READ_REMOTE_FEATURES_COMPLETE, end.report(Status.SUCCESS).i64(features));
        });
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
        Refusal.unless(side(requester).pending.add(Request.TIMING), Status.DISALLOWED);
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
        procedures.finishAfter(0, () -> {
            peripheralSide.pending.remove(Request.TIMING);
            peripheral.leEvent(CONNECTION_UPDATE_COMPLETE, timing.writeTo(peripheral.report(reason)));
        });
    }

    private void applyTiming(LinkEnd requester, Timing wanted) {
        procedures.finishAfter(Procedures.INSTANT, () -> {
            side(requester).pending.remove(Request.TIMING);
            boolean changed = !wanted.sameEffect(timing);
            timing = wanted;
            retime(wanted.intervalNanos(), wanted.timeoutNanos());
            for (LinkEnd end : told(requester, changed)) {
                end.leEvent(CONNECTION_UPDATE_COMPLETE, timing.writeTo(end.report(Status.SUCCESS)));
            }
        });
    }

    /**
     * Handles LE Set Data Length. Only this end's direction changes: the peer goes on sending as its own host has
     * asked.
     */
    void setLength(LinkEnd end, DataLength wanted) {
        Refusal.unless(side(end).pending.add(Request.DATA_LENGTH), Status.DISALLOWED);
        procedures.simple(1, () -> {
            side(end).pending.remove(Request.DATA_LENGTH);
            List<DataLength> before = effectiveLengths();
            applyLengths(
                    end.isCentral() ? wanted : centralSide.length, end.isCentral() ? peripheralSide.length : wanted);
            reportChangeFrom(before);
        });
    }

    private void applyLengths(DataLength down, DataLength up) {
        int longest = Math.min(
                central.station.capabilities.longestPacketMicros(),
                peripheral.station.capabilities.longestPacketMicros());
        centralSide.length = down.within(longest);
        peripheralSide.length = up.within(longest);
    }

    private List<DataLength> effectiveLengths() {
        return List.of(
                new DataLength(centralSide.length.octets(), micros(centralSide)),
                new DataLength(peripheralSide.length.octets(), micros(peripheralSide)));
    }

    private void reportChangeFrom(List<DataLength> before) {
        if (!effectiveLengths().equals(before)) {
            reportLengths();
        }
    }

    private void reportLengths() {
        List<DataLength> now = effectiveLengths();
        DataLength down = now.get(0);
        DataLength up = now.get(1);
        central.leEvent(DATA_LENGTH_CHANGE, up.writeTo(down.writeTo(new ByteWriter().u16(central.handle))));
        peripheral.leEvent(DATA_LENGTH_CHANGE, down.writeTo(up.writeTo(new ByteWriter().u16(peripheral.handle))));
    }

    /** Handles LE Set PHY. The coding that is asked for applies to both directions. */
    void setPhy(LinkEnd requester, PhyChoice wanted, Phy coding) {
        if (!side(requester).pending.add(Request.PHY)) {
            reportPhyFailure(requester.station, Status.PROCEDURE_COLLISION, requester.handle);
            return;
        }
        procedures.simple(Procedures.INSTANT, () -> {
            Side own = side(requester);
            own.pending.remove(Request.PHY);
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
            reportChangeFrom(lengths);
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

    /**
     * The ends that get the procedure's event. A host that did not ask hears of a procedure only if it changed
     * something.
     */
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
