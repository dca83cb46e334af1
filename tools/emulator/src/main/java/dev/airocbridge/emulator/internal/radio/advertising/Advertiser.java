package dev.airocbridge.emulator.internal.radio.advertising;

import dev.airocbridge.emulator.internal.hci.Call;
import dev.airocbridge.emulator.internal.hci.CommandTable;
import dev.airocbridge.emulator.internal.hci.Op;
import dev.airocbridge.emulator.internal.hci.Refusal;
import dev.airocbridge.emulator.internal.hci.Status;
import dev.airocbridge.emulator.internal.line.Timeline;
import dev.airocbridge.emulator.internal.radio.Station;
import dev.airocbridge.hci.spec.Address;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The commands for advertising, legacy and extended: Core Vol 4, Part E, 7.8.5 to 7.8.9 and 7.8.52 to 7.8.60. */
public final class Advertiser {
    public static final long SLOT = 625 * Timeline.MICROSECOND;

    /** The advertising power in dBm, unless the host asks for another. */
    public static final int TX_POWER = 4;

    static final int LEAST_POWER = -20;
    static final int MOST_POWER = 10;

    private static final long HIGH_DUTY_LIMIT = 1280 * Timeline.MILLISECOND;
    private static final int LAST_HANDLE = 0xEF;

    private final Station station;
    private final AdvertisingSet legacy;
    private final Map<Integer, AdvertisingSet> sets = new TreeMap<>();

    /** The RF path compensation for sending and receiving. It is stored, and has no effect. */
    private int pathCompensation;

    public Advertiser(Station station) {
        this.station = station;
        this.legacy = new AdvertisingSet(station, AdvertisingSet.NO_HANDLE);
    }

    public void register(CommandTable table, CommandKinds kinds) {
        kinds.legacy(Op.LE_SET_ADVERTISING_PARAMETERS, call -> {
            Refusal.unless(!legacy.isOn(), Status.DISALLOWED);
            legacy.parameters = SetParameters.readLegacy(call);
        });
        kinds.legacy(Op.LE_READ_ADVERTISING_TX_POWER, call -> call.out().u8(TX_POWER));
        kinds.legacy(Op.LE_SET_ADVERTISING_DATA, legacy.data::readLegacy);
        kinds.legacy(Op.LE_SET_SCAN_RESPONSE_DATA, legacy.scanResponse::readLegacy);
        kinds.legacy(Op.LE_SET_ADVERTISING_ENABLE, this::enableLegacy);

        kinds.extended(Op.LE_SET_EXTENDED_ADVERTISING_PARAMETERS, this::setParameters);
        kinds.extended(Op.LE_SET_ADVERTISING_SET_RANDOM_ADDRESS, this::setAddress);
        kinds.extended(Op.LE_SET_EXTENDED_ADVERTISING_DATA, call -> {
            AdvertisingSet set = named(call);
            set.data.readFragment(call, set, set.parameters.carriesData(), room(set));
        });
        kinds.extended(Op.LE_SET_EXTENDED_SCAN_RESPONSE_DATA, call -> {
            AdvertisingSet set = named(call);
            set.scanResponse.readFragment(call, set, set.parameters.is(SetParameters.SCANNABLE), SetData.MOST);
        });
        kinds.extended(Op.LE_SET_EXTENDED_ADVERTISING_ENABLE, this::enable);
        kinds.extended(
                Op.LE_READ_MAXIMUM_ADVERTISING_DATA_LENGTH, call -> call.out().u16(SetData.MOST));
        kinds.extended(
                Op.LE_READ_NUMBER_OF_SUPPORTED_ADVERTISING_SETS,
                call -> call.out().u8(mostSets()));
        kinds.extended(Op.LE_REMOVE_ADVERTISING_SET, call -> remove(List.of(named(call))));
        kinds.extended(Op.LE_CLEAR_ADVERTISING_SETS, call -> remove(List.copyOf(sets.values())));
        if (mostSets() > 0) {
            table.on(
                    Op.LE_READ_TRANSMIT_POWER,
                    call -> call.out().u8(LEAST_POWER).u8(MOST_POWER));
            table.on(Op.LE_READ_RF_PATH_COMPENSATION, call -> call.out().i32(pathCompensation));
            table.on(
                    Op.LE_WRITE_RF_PATH_COMPENSATION,
                    call -> pathCompensation = call.in().i32());
        }
    }

    public boolean isOn() {
        return legacy.isOn() || sets.values().stream().anyMatch(AdvertisingSet::isOn);
    }

    public boolean isLegacyOn() {
        return legacy.isOn();
    }

    public boolean usesAcceptList() {
        return legacy.usesAcceptList() || sets.values().stream().anyMatch(AdvertisingSet::usesAcceptList);
    }

    private int mostSets() {
        return station.capabilities.features().advertisingSets();
    }

    private static int room(AdvertisingSet set) {
        return set.parameters.is(SetParameters.CONNECTABLE) ? set.parameters.roomIfConnectable() : SetData.MOST;
    }

    private AdvertisingSet named(Call call) {
        AdvertisingSet set = sets.get(call.u8("Advertising_Handle", 0, LAST_HANDLE));
        if (set == null) {
            throw new Refusal(Status.UNKNOWN_ADVERTISING_IDENTIFIER, "no such set");
        }
        return set;
    }

    private void enableLegacy(Call call) {
        boolean enable = call.flag("Advertising_Enable");
        Refusal.unless(enable != legacy.isOn(), Status.DISALLOWED);
        if (enable) {
            legacy.randomAddress = station.le.randomAddress();
            legacy.prepare();
            legacy.start(legacy.parameters.is(SetParameters.HIGH_DUTY) ? HIGH_DUTY_LIMIT : 0, 0);
        } else {
            legacy.stop();
        }
    }

    private void setParameters(Call call) {
        int handle = call.u8("Advertising_Handle", 0, LAST_HANDLE);
        SetParameters wanted = SetParameters.readExtended(call, station.capabilities);
        Refusal.unless(sets.containsKey(handle) || sets.size() < mostSets(), Status.MEMORY_FULL);
        AdvertisingSet set = sets.computeIfAbsent(handle, key -> new AdvertisingSet(station, handle));
        Refusal.unless(!set.isOn(), Status.DISALLOWED);
        int most = wanted.is(SetParameters.LEGACY) ? SetData.LEGACY_SIZE : SetData.MOST;
        Refusal.unless(
                set.data.bytes.length <= (wanted.carriesData() ? most : 0) && set.scanResponse.bytes.length <= most,
                Status.INVALID_PARAMETERS);
        set.parameters = wanted;
        call.out().u8(wanted.power());
    }

    private void setAddress(Call call) {
        AdvertisingSet set = named(call);
        Refusal.unless(!set.isOn() || !set.parameters.is(SetParameters.CONNECTABLE), Status.DISALLOWED);
        set.randomAddress = call.address().withType(Address.Type.RANDOM);
        if (set.isOn()) {
            set.prepare();
        }
    }

    /** Unlike the legacy command, this one may ask for what is so already. If one set is refused, none changes. */
    private void enable(Call call) {
        boolean enable = call.flag("Enable");
        int count = call.u8("Num_Sets", enable ? 1 : 0, 0x3F);
        Map<AdvertisingSet, Runnable> changes = new LinkedHashMap<>();
        for (int i = 0; i < count; i++) {
            AdvertisingSet set = named(call);
            long duration = call.in().u16() * 10L * Timeline.MILLISECOND;
            int events = call.in().u8();
            if (enable) {
                checkComplete(set, duration);
                set.prepare();
            }
            Refusal.invalidUnless(
                    changes.put(set, enable ? () -> set.start(duration, events) : set::stop) == null,
                    "a set is named twice");
        }
        call.requireEnd();
        changes.values().forEach(Runnable::run);
        if (count == 0) {
            sets.values().forEach(AdvertisingSet::stop);
        }
    }

    private static void checkComplete(AdvertisingSet set, long duration) {
        SetParameters parameters = set.parameters;
        if (set.data.partial || set.scanResponse.partial) {
            throw Refusal.forbidden("the set's data lacks its last fragment");
        }
        if (parameters.needsScanResponse() && set.scanResponse.bytes.length == 0) {
            throw Refusal.forbidden("a scannable set has no scan response");
        }
        Refusal.invalidUnless(set.data.bytes.length <= room(set), "a connectable set's data does not fit one packet");
        Refusal.invalidUnless(
                !parameters.is(SetParameters.HIGH_DUTY) || (duration > 0 && duration <= HIGH_DUTY_LIMIT),
                "high duty cycle advertising needs a Duration of at most 1.28 s");
    }

    private void remove(List<AdvertisingSet> unwanted) {
        Refusal.unless(unwanted.stream().noneMatch(AdvertisingSet::isOn), Status.DISALLOWED);
        sets.values().removeAll(unwanted);
    }
}
