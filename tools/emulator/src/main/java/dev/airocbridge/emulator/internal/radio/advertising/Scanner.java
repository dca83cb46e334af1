package dev.airocbridge.emulator.internal.radio.advertising;

import dev.airocbridge.emulator.internal.hci.Call;
import dev.airocbridge.emulator.internal.hci.CommandTable;
import dev.airocbridge.emulator.internal.hci.Op;
import dev.airocbridge.emulator.internal.hci.Refusal;
import dev.airocbridge.emulator.internal.hci.Status;
import dev.airocbridge.emulator.internal.radio.ScanWindow;
import dev.airocbridge.emulator.internal.radio.Station;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.ByteWriter;
import java.util.HashSet;
import java.util.Set;

/** Passive and active scanning, Core Vol 6, Part B, 4.4.3. */
public final class Scanner {
    private static final int ADVERTISING_REPORT = 0x02;
    private static final int SCAN_RSP = 4;
    private static final int MOST_REMEMBERED = 256;

    private final Station station;
    private final Set<Sighting> reported = new HashSet<>();
    private ScanWindow window = new ScanWindow(0x10, 0x10);
    private boolean active;
    private int ownAddressType;
    private boolean acceptListOnly;
    private boolean on;
    private boolean filterDuplicates;
    private long started;

    private record Sighting(Address address, int eventType) {}

    public Scanner(Station station) {
        this.station = station;
    }

    public void register(CommandTable table) {
        table.on(Op.LE_SET_SCAN_PARAMETERS, this::setParameters);
        table.on(Op.LE_SET_SCAN_ENABLE, this::enable);
    }

    public boolean isOn() {
        return on;
    }

    public boolean usesAcceptList() {
        return on && acceptListOnly;
    }

    void hear(Advertiser advertiser) {
        if (!on || !window.isOpen(station.timeline.now() - started)) {
            return;
        }
        Address own = station.le.ownAddress(ownAddressType);
        if (!advertiser.isFor(own) || (acceptListOnly && !station.le.acceptList.contains(advertiser.address))) {
            return;
        }
        int type = advertiser.eventType();
        report(advertiser, type, type == Advertiser.ADV_DIRECT_IND ? new byte[0] : advertiser.data);
        if (active && station.antenna.reaches(advertiser.station.antenna) && advertiser.answersScan(own)) {
            report(advertiser, SCAN_RSP, advertiser.scanResponse);
        }
    }

    /** A chip whose host is not keeping up drops reports. */
    private void report(Advertiser from, int type, byte[] data) {
        Address address = from.address;
        if (reported.size() == MOST_REMEMBERED) {
            reported.clear();
        }
        if (!station.host.isCongested() && (!filterDuplicates || reported.add(new Sighting(address, type)))) {
            ByteWriter event =
                    new ByteWriter().u8(1).u8(type).u8(address.type().code()).bytes(address.toWire());
            station.host.leEvent(
                    ADVERTISING_REPORT, event.u8(data.length).bytes(data).u8(from.station.antenna.advertisingRssi));
        }
    }

    private void setParameters(Call call) {
        Refusal.unless(!on, Status.DISALLOWED);
        boolean newActive = call.flag("LE_Scan_Type");
        ScanWindow newWindow = ScanWindow.read(call);
        int own = call.u8("Own_Address_Type", 0, 3);
        int policy = call.u8("Scanning_Filter_Policy", 0, 3);
        Refusal.unless(policy <= station.capabilities.highestScanPolicy(), Status.UNSUPPORTED_VALUE);
        active = newActive;
        window = newWindow;
        ownAddressType = own;
        acceptListOnly = (policy & 1) != 0;
    }

    private void enable(Call call) {
        boolean enable = call.flag("LE_Scan_Enable");
        Refusal.unless(enable != on, Status.DISALLOWED);
        if (enable) {
            station.rfTests.requireIdle();
            station.le.ownAddress(ownAddressType);
            filterDuplicates = call.flag("Filter_Duplicates");
            reported.clear();
            started = station.timeline.now();
        }
        on = enable;
    }
}
