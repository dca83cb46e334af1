package dev.airocbridge.emulator.internal.radio.advertising;

import dev.airocbridge.emulator.internal.hci.Call;
import dev.airocbridge.emulator.internal.hci.CommandTable;
import dev.airocbridge.emulator.internal.hci.Op;
import dev.airocbridge.emulator.internal.hci.Refusal;
import dev.airocbridge.emulator.internal.hci.Status;
import dev.airocbridge.emulator.internal.radio.ConnectingSide;
import dev.airocbridge.emulator.internal.radio.LeLink;
import dev.airocbridge.emulator.internal.radio.LinkEnd;
import dev.airocbridge.emulator.internal.radio.Phy;
import dev.airocbridge.emulator.internal.radio.ScanWindow;
import dev.airocbridge.emulator.internal.radio.Station;
import dev.airocbridge.emulator.internal.radio.Timing;
import dev.airocbridge.hci.spec.Address;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Makes LE connections as central, Core Vol 6, Part B, 4.4.4. */
public final class Initiator {
    private final Station station;
    private @Nullable Attempt attempt;

    /** Whom to connect to, and as who. */
    private record Target(boolean byAcceptList, Address peer, int ownAddressType) {}

    /**
     * A connection attempt in progress.
     *
     * @param timings for each PHY on which a link may start
     */
    private record Attempt(Target target, Address own, Listening listening, Map<Phy, Timing> timings, long started) {}

    public Initiator(Station station) {
        this.station = station;
    }

    public void register(CommandTable table, CommandKinds kinds) {
        kinds.legacy(Op.LE_CREATE_CONNECTION, this::createLegacy);
        kinds.extended(Op.LE_EXTENDED_CREATE_CONNECTION, this::create);
        table.on(Op.LE_CREATE_CONNECTION_CANCEL, this::cancel);
    }

    public boolean isOn() {
        return attempt != null;
    }

    public boolean usesAcceptList() {
        return attempt != null && attempt.target.byAcceptList;
    }

    /** Connects if this is the advertiser that it is waiting for. Gives the advertiser's end, if that one noticed. */
    Optional<LinkEnd> connectTo(AdvertisingSet set) {
        Attempt open = attempt;
        if (open == null || !open.listening.hears(set.parameters, station.timeline.now() - open.started)) {
            return Optional.empty();
        }
        Phy phy = set.parameters.secondary();
        Timing timing = open.timings.get(phy);
        Address identity = station.resolvingList
                .identify(set.address())
                .filter(found -> open.target.byAcceptList
                        ? station.le.acceptList.contains(found)
                        : open.target.peer.equals(found))
                .orElse(null);
        if (identity == null
                || timing == null
                || !station.links.hasRoom()
                || !station.antenna.reaches(set.station.antenna)
                || station.links.to(set.address(), LeLink.class) != null) {
            return Optional.empty();
        }
        Optional<Address> made = station.resolvingList.ownFor(open.target.ownAddressType, identity);
        ConnectingSide ours = new ConnectingSide(station, made.orElse(open.own), made.isPresent(), identity);
        return set.accept(ours.own())
                .filter(theirs -> set.isFor(station, ours.own(), identity))
                .flatMap(theirs -> {
                    attempt = null;
                    return LeLink.connect(ours, theirs, timing, phy);
                });
    }

    private void createLegacy(Call call) {
        requireIdle();
        Listening listening = Listening.readLegacy(call);
        boolean byAcceptList = call.flag("Initiator_Filter_Policy");
        Address peer = call.typedAddress(byAcceptList ? 0xFF : 3);
        Target target = new Target(byAcceptList, peer, call.u8("Own_Address_Type", 0, 3));
        begin(target, listening, Map.of(Phy.LE_1M, Timing.read(call)));
    }

    private void create(Call call) {
        requireIdle();
        boolean byAcceptList = call.flag("Initiator_Filter_Policy");
        int own = call.u8("Own_Address_Type", 0, 3);
        Target target = new Target(byAcceptList, call.typedAddress(byAcceptList ? 0xFF : 1), own);
        Map<Phy, ScanWindow> windows = new HashMap<>();
        Map<Phy, Timing> timings = new HashMap<>();
        for (Phy phy : Listening.readPhys(call, station.capabilities)) {
            if (phy == Phy.LE_2M) {
                call.in().skip(4); // nothing is listened for on 2M
            } else {
                windows.put(phy, ScanWindow.read(call, 0xFFFF));
            }
            timings.put(phy, Timing.read(call));
        }
        call.requireEnd();
        begin(target, new Listening(true, windows), timings);
    }

    private void requireIdle() {
        Refusal.unless(attempt == null, Status.DISALLOWED);
        station.rfTests.requireIdle();
    }

    private void begin(Target target, Listening listening, Map<Phy, Timing> timings) {
        Address own = station.resolvingList.fallback(target.ownAddressType, station.le.randomAddress());
        Refusal.unless(
                target.byAcceptList || station.links.to(target.peer, LeLink.class) == null, Status.CONNECTION_EXISTS);
        Refusal.unless(station.links.hasRoom(), Status.CONNECTION_LIMIT);
        attempt = new Attempt(target, own, listening, timings, station.timeline.now());
    }

    private void cancel(Call call) {
        Attempt open = attempt;
        if (open == null) {
            throw new Refusal(Status.DISALLOWED, "no connection is being made");
        }
        attempt = null;
        call.answer();
        int timeout =
                open.timings.values().stream().mapToInt(Timing::timeout).max().orElseThrow();
        LeLink.reportFailure(station, Status.UNKNOWN_CONNECTION, true, open.target.peer, timeout);
    }
}
