package dev.airocbridge.emulator.internal.radio.advertising;

import dev.airocbridge.emulator.internal.hci.Call;
import dev.airocbridge.emulator.internal.hci.Op;
import dev.airocbridge.emulator.internal.hci.Refusal;
import dev.airocbridge.emulator.internal.hci.Status;
import dev.airocbridge.emulator.internal.line.Alarm;
import dev.airocbridge.emulator.internal.line.Timeline;
import dev.airocbridge.emulator.internal.radio.Phy;
import dev.airocbridge.emulator.internal.radio.ScanWindow;
import dev.airocbridge.emulator.internal.radio.Station;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.ByteWriter;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Passive and active scanning, Core Vol 6, Part B, 4.4.3. */
public final class Scanner {
    private static final int SCAN_TIMEOUT = 0x11;
    private static final int MOST_REMEMBERED = 256;

    private final Station station;
    private final Set<Sighting> reported = new HashSet<>();
    private final Alarm timeout;
    private Map<Phy, ScanWindow> windows = Map.of(Phy.LE_1M, new ScanWindow(0x10, 0x10));
    private Set<Phy> activeOn = Set.of();
    private int ownAddressType;
    private boolean acceptListOnly;
    private @Nullable Listening listening;
    private boolean filterDuplicates;
    private long started;

    private record Sighting(Address address, int sid, int properties, boolean response) {}

    public Scanner(Station station) {
        this.station = station;
        this.timeout = station.alarm(() -> {
            listening = null;
            station.host.leEvent(SCAN_TIMEOUT, new ByteWriter());
        });
    }

    public void register(CommandKinds kinds) {
        kinds.legacy(Op.LE_SET_SCAN_PARAMETERS, this::setLegacyParameters);
        kinds.legacy(Op.LE_SET_SCAN_ENABLE, this::enableLegacy);
        kinds.extended(Op.LE_SET_EXTENDED_SCAN_PARAMETERS, this::setParameters);
        kinds.extended(Op.LE_SET_EXTENDED_SCAN_ENABLE, this::enable);
    }

    public boolean isOn() {
        return listening != null;
    }

    public boolean usesAcceptList() {
        return isOn() && acceptListOnly;
    }

    void hear(AdvertisingSet set) {
        Listening now = listening;
        if (now == null || !now.hears(set.parameters, station.timeline.now() - started)) {
            return;
        }
        Address identity = station.resolvingList.identify(set.address()).orElse(null);
        if (identity == null || (acceptListOnly && !station.le.acceptList.contains(identity))) {
            return;
        }
        Address own = station.resolvingList.ownFor(ownAddressType, identity).orElseGet(this::fallback);
        if (!set.isFor(station, own, identity)) {
            return;
        }
        report(now, set, identity, false);
        if (activeOn.contains(set.parameters.primary())
                && station.antenna.reaches(set.station.antenna)
                && set.answersScan(own)) {
            report(now, set, identity, true);
        }
    }

    private Address fallback() {
        return station.resolvingList.fallback(ownAddressType, station.le.randomAddress());
    }

    /** A chip whose host is not keeping up drops reports. */
    private void report(Listening now, AdvertisingSet from, Address identity, boolean response) {
        if (reported.size() == MOST_REMEMBERED) {
            reported.clear();
        }
        Sighting sighting = new Sighting(identity, from.parameters.sid(), from.parameters.properties(), response);
        if (!station.host.isCongested() && (!filterDuplicates || reported.add(sighting))) {
            Reports reports = new Reports(station, from, identity);
            if (now.extended()) {
                reports.sendExtended(response);
            } else {
                reports.sendLegacy(response);
            }
        }
    }

    private void setLegacyParameters(Call call) {
        Refusal.unless(!isOn(), Status.DISALLOWED);
        boolean active = call.flag("LE_Scan_Type");
        Listening wanted = Listening.readLegacy(call);
        int own = call.u8("Own_Address_Type", 0, 3);
        acceptListOnly = readPolicy(call);
        activeOn = active ? Set.of(Phy.LE_1M) : Set.of();
        windows = wanted.windows();
        ownAddressType = own;
    }

    private void setParameters(Call call) {
        Refusal.unless(!isOn(), Status.DISALLOWED);
        int own = call.u8("Own_Address_Type", 0, 3);
        boolean filtered = readPolicy(call);
        Map<Phy, ScanWindow> newWindows = new HashMap<>();
        Set<Phy> active = new HashSet<>();
        for (Phy phy : Listening.readPhys(call, station.capabilities)) {
            Refusal.unless(phy != Phy.LE_2M, Status.UNSUPPORTED_VALUE);
            if (call.flag("Scan_Type")) {
                active.add(phy);
            }
            newWindows.put(phy, ScanWindow.read(call, 0xFFFF));
        }
        call.requireEnd();
        acceptListOnly = filtered;
        activeOn = active;
        windows = newWindows;
        ownAddressType = own;
    }

    private boolean readPolicy(Call call) {
        int policy = call.u8("Scanning_Filter_Policy", 0, 3);
        Refusal.unless(policy <= station.capabilities.highestScanPolicy(), Status.UNSUPPORTED_VALUE);
        return (policy & 1) != 0;
    }

    private void enableLegacy(Call call) {
        boolean enable = call.flag("LE_Scan_Enable");
        Refusal.unless(enable != isOn(), Status.DISALLOWED);
        if (enable) {
            start(false, call.flag("Filter_Duplicates"));
        } else {
            listening = null;
        }
    }

    /** Unlike the legacy command, this one may ask for what is so already. Scans that repeat are not modelled. */
    private void enable(Call call) {
        if (!call.flag("Enable")) {
            timeout.cancel();
            listening = null;
            return;
        }
        int filter = call.u8("Filter_Duplicates", 0, 2);
        int duration = call.in().u16();
        Refusal.unless(call.in().u16() == 0 || duration == 0, Status.UNSUPPORTED_VALUE);
        start(true, filter != 0);
        timeout.cancel();
        if (duration > 0) {
            timeout.after(duration * 10L * Timeline.MILLISECOND);
        }
    }

    private void start(boolean extended, boolean filter) {
        station.rfTests.requireIdle();
        fallback();
        filterDuplicates = filter;
        reported.clear();
        started = station.timeline.now();
        listening = new Listening(extended, windows);
    }
}
