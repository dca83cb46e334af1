package dev.airocbridge.emulator.internal.radio.advertising;

import dev.airocbridge.emulator.internal.hci.Call;
import dev.airocbridge.emulator.internal.hci.CommandTable;
import dev.airocbridge.emulator.internal.hci.Op;
import dev.airocbridge.emulator.internal.hci.Refusal;
import dev.airocbridge.emulator.internal.hci.Status;
import dev.airocbridge.emulator.internal.radio.LeLink;
import dev.airocbridge.emulator.internal.radio.ScanWindow;
import dev.airocbridge.emulator.internal.radio.Station;
import dev.airocbridge.emulator.internal.radio.Timing;
import dev.airocbridge.hci.spec.Address;
import org.jspecify.annotations.Nullable;

/** Makes LE connections as central, Core Vol 6, Part B, 4.4.4. */
public final class Initiator {
    private final Station station;
    private @Nullable Attempt attempt;

    private record Attempt(
            ScanWindow window, boolean byAcceptList, Address peer, Address own, Timing timing, long started) {}

    public Initiator(Station station) {
        this.station = station;
    }

    public void register(CommandTable table) {
        table.on(Op.LE_CREATE_CONNECTION, this::create);
        table.on(Op.LE_CREATE_CONNECTION_CANCEL, this::cancel);
    }

    public boolean isOn() {
        return attempt != null;
    }

    public boolean usesAcceptList() {
        return attempt != null && attempt.byAcceptList;
    }

    /** Connects if this is the advertiser that it is waiting for, and says whether the advertiser noticed. */
    boolean connectsTo(Advertiser advertiser) {
        Attempt open = attempt;
        if (open == null || !open.window.isOpen(station.timeline.now() - open.started)) {
            return false;
        }
        Address found = advertiser.address;
        boolean wanted = open.byAcceptList ? station.le.acceptList.contains(found) : open.peer.equals(found);
        if (!wanted
                || !station.links.hasRoom()
                || !station.antenna.reaches(advertiser.station.antenna)
                || station.links.to(found, LeLink.class) != null
                || !advertiser.acceptsConnection(open.own)) {
            return false;
        }
        attempt = null;
        return LeLink.connect(station, open.own, advertiser.station, found, open.timing);
    }

    private void create(Call call) {
        Refusal.unless(attempt == null, Status.DISALLOWED);
        station.rfTests.requireIdle();
        ScanWindow window = ScanWindow.read(call);
        boolean byAcceptList = call.flag("Initiator_Filter_Policy");
        Address peer = call.typedAddress(byAcceptList ? 0xFF : 3);
        Address own = station.le.ownAddress(call.u8("Own_Address_Type", 0, 3));
        Timing timing = Timing.read(call);
        Refusal.unless(byAcceptList || station.links.to(peer, LeLink.class) == null, Status.CONNECTION_EXISTS);
        Refusal.unless(station.links.hasRoom(), Status.CONNECTION_LIMIT);
        attempt = new Attempt(window, byAcceptList, peer, own, timing, station.timeline.now());
    }

    private void cancel(Call call) {
        Attempt open = attempt;
        if (open == null) {
            throw new Refusal(Status.DISALLOWED, "no connection is being made");
        }
        attempt = null;
        call.answer();
        LeLink.reportFailure(station, Status.UNKNOWN_CONNECTION, true, open.peer, open.timing.timeout());
    }
}
