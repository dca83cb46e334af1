package dev.airocbridge.emulator.internal.radio.advertising;

import dev.airocbridge.emulator.internal.hci.Call;
import dev.airocbridge.emulator.internal.hci.CommandTable;
import dev.airocbridge.emulator.internal.hci.Op;
import dev.airocbridge.emulator.internal.hci.Refusal;
import dev.airocbridge.emulator.internal.hci.Status;
import dev.airocbridge.emulator.internal.line.Alarm;
import dev.airocbridge.emulator.internal.line.Timeline;
import dev.airocbridge.emulator.internal.radio.LeLink;
import dev.airocbridge.emulator.internal.radio.Phy;
import dev.airocbridge.emulator.internal.radio.Station;
import dev.airocbridge.hci.spec.Address;

/** Legacy advertising, Core Vol 6, Part B, 4.4.2. */
public final class Advertiser {
    public static final long SLOT = 625 * Timeline.MICROSECOND;

    /** The advertising power, in dBm. */
    public static final int TX_POWER = 4;

    static final int ADV_IND = 0;
    static final int ADV_DIRECT_IND = 1;
    static final int ADV_SCAN_IND = 2;
    private static final int DIRECT_LOW_DUTY = 4;

    private static final int FILTER_SCANS = 1;
    private static final int FILTER_CONNECTIONS = 2;
    private static final int HIGH_DUTY_SLOTS = 6;
    private static final long HIGH_DUTY_LIMIT = 1280 * Timeline.MILLISECOND;
    private static final long LONGEST_DELAY = 10 * Timeline.MILLISECOND;

    final Station station;
    byte[] data = new byte[0];
    byte[] scanResponse = new byte[0];
    Address address = new Address(0, Address.Type.PUBLIC);

    private final Alarm next;
    private int slots = 0x0800;
    private int type = ADV_IND;
    private int ownAddressType;
    private Address target = new Address(0, Address.Type.PUBLIC);
    private int filterPolicy;
    private long started;

    public Advertiser(Station station) {
        this.station = station;
        this.next = station.alarm(this::advertise);
    }

    public void register(CommandTable table) {
        table.on(Op.LE_SET_ADVERTISING_PARAMETERS, this::setParameters);
        table.on(Op.LE_READ_ADVERTISING_TX_POWER, call -> call.out().u8(TX_POWER));
        table.on(Op.LE_SET_ADVERTISING_DATA, call -> data = readData(call));
        table.on(Op.LE_SET_SCAN_RESPONSE_DATA, call -> scanResponse = readData(call));
        table.on(Op.LE_SET_ADVERTISING_ENABLE, this::enable);
    }

    public boolean isOn() {
        return next.isSet();
    }

    public boolean usesAcceptList() {
        return isOn() && filterPolicy != 0 && !isDirected();
    }

    /** The event type, as an advertising report gives it. */
    int eventType() {
        return isDirected() ? ADV_DIRECT_IND : type;
    }

    boolean isFor(Address listener) {
        return !isDirected() || target.equals(listener);
    }

    boolean answersScan(Address scanner) {
        return (type == ADV_IND || type == ADV_SCAN_IND) && passes(FILTER_SCANS, scanner);
    }

    boolean acceptsConnection(Address initiator) {
        boolean invited =
                isDirected() ? target.equals(initiator) : type == ADV_IND && passes(FILTER_CONNECTIONS, initiator);
        return invited && station.links.hasRoom() && station.links.to(initiator, LeLink.class) == null;
    }

    private boolean passes(int filter, Address peer) {
        return (filterPolicy & filter) == 0 || station.le.acceptList.contains(peer);
    }

    private boolean isDirected() {
        return type == ADV_DIRECT_IND || type == DIRECT_LOW_DUTY;
    }

    private static byte[] readData(Call call) {
        return call.in().bytes(call.u8("the data length", 0, 31));
    }

    private void setParameters(Call call) {
        Refusal.unless(!isOn(), Status.DISALLOWED);
        int shortest = call.in().u16();
        int longest = call.in().u16();
        int newType = call.u8("Advertising_Type", 0, 4);
        Refusal.invalidUnless(
                newType == ADV_DIRECT_IND || (0x20 <= shortest && shortest <= longest && longest <= 0x4000),
                "the advertising interval must be from 0x20 to 0x4000, the minimum first");
        int own = call.u8("Own_Address_Type", 0, 3);
        Address peer = call.typedAddress(1);
        call.u8("Advertising_Channel_Map", 1, 7);
        filterPolicy = call.u8("Advertising_Filter_Policy", 0, 3);
        slots = newType == ADV_DIRECT_IND ? HIGH_DUTY_SLOTS : shortest;
        type = newType;
        ownAddressType = own;
        target = peer;
    }

    private void enable(Call call) {
        boolean enable = call.flag("Advertising_Enable");
        Refusal.unless(enable != isOn(), Status.DISALLOWED);
        if (!enable) {
            next.cancel();
        } else {
            station.rfTests.requireIdle();
            address = station.le.ownAddress(ownAddressType);
            Refusal.unless(station.links.hasRoom() || !(type == ADV_IND || isDirected()), Status.CONNECTION_LIMIT);
            started = station.timeline.now();
            next.after(SLOT + delay());
        }
    }

    private long delay() {
        return type == ADV_DIRECT_IND ? 0 : station.antenna.random.nextLong(LONGEST_DELAY);
    }

    private void advertise() {
        if (type == ADV_DIRECT_IND && station.timeline.now() - started >= HIGH_DUTY_LIMIT) {
            LeLink.reportFailure(station, Status.ADVERTISING_TIMEOUT, false, target, 0);
            return;
        }
        boolean connected = false;
        for (Station listener : station.air.around(station)) {
            if (!listener.antenna.misses(Phy.LE_1M.code)) {
                listener.scanner.hear(this);
                connected = connected || listener.initiator.connectsTo(this);
            }
        }
        if (!connected) {
            next.after(slots * SLOT + delay());
        }
    }
}
