package dev.airocbridge.emulator.internal.radio;

import dev.airocbridge.emulator.internal.hci.Call;
import dev.airocbridge.emulator.internal.hci.CommandTable;
import dev.airocbridge.emulator.internal.hci.HostInterface;
import dev.airocbridge.emulator.internal.hci.Op;
import dev.airocbridge.emulator.internal.hci.Refusal;
import dev.airocbridge.emulator.internal.hci.Status;
import dev.airocbridge.emulator.internal.line.Alarm;
import dev.airocbridge.emulator.internal.line.Timeline;
import dev.airocbridge.emulator.internal.radio.advertising.Advertiser;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.ByteWriter;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Direct Test Mode (Core Vol 6, Part F) and the vendor's radio tests. A station runs one at a time. */
public final class RfTests {
    private static final int RX_REPORT = 0x07;
    private static final int POWER_BY_INDEX = 9;
    private static final Set<Integer> PATTERNS = Set.of(1, 2, 3, 4, 9);
    private static final Set<Integer> PACKET_TYPES = Set.of(3, 4, 8, 10, 11, 12, 13, 14, 15);

    private final Station station;
    private final Alarm next;
    private Runnable step = () -> {};
    private long period;
    private @Nullable Kind kind;
    private int megahertz;
    private Phy phy = Phy.LE_1M;
    private @Nullable Traffic traffic;
    private int good;
    private int bad;

    private enum Kind {
        LE_TRANSMITTER("LE transmitter"),
        LE_RECEIVER("LE receiver"),
        CARRIER("carrier"),
        RECEIVE_ONLY("receive only"),
        RADIO_TRANSMITTER("radio transmitter"),
        RADIO_RECEIVER("radio receiver"),
        DEVICE_UNDER_TEST("device under test");

        final String label;

        Kind(String label) {
            this.label = label;
        }
    }

    /** What both ends of a BR/EDR radio test must agree on. */
    private record Traffic(Address address, int pattern, int logicalChannel, int packetType, int length) {
        static Traffic read(Address address, Call call) {
            int pattern = call.in().u8();
            Refusal.invalidUnless(PATTERNS.contains(pattern), "there is no data pattern " + pattern);
            int logicalChannel = call.u8("the logical channel", 0, 1);
            int type = call.in().u8();
            Refusal.invalidUnless(PACKET_TYPES.contains(type), "there is no packet type " + type);
            return new Traffic(address, pattern, logicalChannel, type, call.in().u16());
        }

        long period() {
            return (packetType >= 14 ? 6 : packetType >= 10 ? 4 : 2) * Advertiser.SLOT;
        }
    }

    RfTests(Station station) {
        this.station = station;
        this.next = station.alarm(this::tick);
    }

    void registerLe(CommandTable table) {
        table.on(Op.LE_RECEIVER_TEST_V1, call -> receive(call, false));
        table.on(Op.LE_TRANSMITTER_TEST_V1, call -> transmit(call, false));
        if (station.capabilities.phyMask() != Phy.MASK_1M) {
            table.on(Op.LE_RECEIVER_TEST_V2, call -> receive(call, true));
            table.on(Op.LE_TRANSMITTER_TEST_V2, call -> transmit(call, true));
        }
        table.on(Op.LE_TEST_END, this::end);
    }

    void register(CommandTable table) {
        table.on(Op.CARRIER_TEST, this::carrier);
        table.on(Op.RECEIVE_ONLY, call -> begin(Kind.RECEIVE_ONLY, 2400 + call.u8("the frequency", 2, 80)));
        table.on(Op.RADIO_TX_TEST, this::radioTransmit);
        table.on(Op.RADIO_RX_TEST, this::radioReceive);
        table.on(Op.ENABLE_DEVICE_UNDER_TEST_MODE, call -> begin(Kind.DEVICE_UNDER_TEST, 0));
    }

    Optional<String> description() {
        return Optional.ofNullable(kind).map(test -> test.label + (megahertz == 0 ? "" : " at " + megahertz + " MHz"));
    }

    /** Refuses the command if a test is running, since a test has the radio to itself. */
    public void requireIdle() {
        Refusal.unless(kind == null, Status.DISALLOWED);
    }

    private void begin(Kind test, int frequency) {
        requireIdle();
        Refusal.unless(station.linkCount() == 0 && !station.hasLeRole(), Status.DISALLOWED);
        kind = test;
        megahertz = frequency;
        good = 0;
        bad = 0;
    }

    private void repeat(long nanos, Runnable task) {
        period = nanos;
        step = task;
        next.after(period);
    }

    private void tick() {
        next.after(period);
        step.run();
    }

    private static int leFrequency(Call call) {
        return 2402 + 2 * call.u8("the channel", 0, 39);
    }

    private Phy readPhy(Call call, int highest) {
        Phy chosen = List.of(Phy.LE_1M, Phy.LE_2M, Phy.CODED_S8, Phy.CODED_S2).get(call.u8("PHY", 1, highest) - 1);
        Refusal.unless((chosen.mask() & station.capabilities.phyMask()) != 0, Status.UNSUPPORTED_VALUE);
        return chosen;
    }

    private void receive(Call call, boolean withPhy) {
        int frequency = leFrequency(call);
        Phy chosen = withPhy ? readPhy(call, 3) : Phy.LE_1M;
        if (withPhy) {
            call.flag("Modulation_Index");
        }
        begin(Kind.LE_RECEIVER, frequency);
        phy = chosen;
    }

    /** Starts LE Transmitter Test. The packet interval is that of Core Vol 6, Part F, 4.1.6. */
    private void transmit(Call call, boolean withPhy) {
        int frequency = leFrequency(call);
        int length = call.in().u8();
        call.u8("Packet_Payload", 0, 7);
        Phy chosen = withPhy ? readPhy(call, 4) : Phy.LE_1M;
        begin(Kind.LE_TRANSMITTER, frequency);
        phy = chosen;
        repeat((phy.micros(length) + 249 + 624) / 625 * Advertiser.SLOT, this::sendLePacket);
    }

    private void sendLePacket() {
        good++;
        for (Station other : station.air.around(station)) {
            RfTests listener = other.rfTests;
            boolean works = ((station.antenna.brokenPhys() | other.antenna.brokenPhys()) & phy.mask()) == 0;
            if (listener.listens(Kind.LE_RECEIVER, megahertz) && listener.phy.code == phy.code && works) {
                listener.count(phy.code);
            }
        }
    }

    /** After a transmitter test the chip counts the packets that it sent, where the specification has 0. */
    private void end(Call call) {
        boolean running = kind == Kind.LE_RECEIVER || kind == Kind.LE_TRANSMITTER;
        call.out().u16(running ? good : 0); // the count wraps, as a chip's does
        if (running) {
            kind = null;
            next.cancel();
        }
    }

    private void carrier(Call call) {
        boolean off = call.flag("the carrier switch");
        if (kind == Kind.CARRIER) {
            kind = null;
        }
        if (!off) {
            int frequency = 2400 + call.u8("the frequency", 2, 80);
            call.u8("the carrier mode", 0, 5);
            call.u8("the modulation", 0, 3);
            call.u8("the power selector", 0, POWER_BY_INDEX);
            begin(Kind.CARRIER, frequency);
        }
    }

    private void radioTransmit(Call call) {
        Address address = call.address();
        boolean fixed = call.flag("the hopping mode");
        int frequency = 2402 + call.u8("the frequency", 0, 78);
        Traffic sent = Traffic.read(address, call);
        call.u8("the power selector", 0, POWER_BY_INDEX);
        begin(Kind.RADIO_TRANSMITTER, fixed ? frequency : 0);
        repeat(
                sent.period(),
                () -> sendRadioPacket(sent, fixed ? frequency : 2402 + station.antenna.random.nextInt(79)));
    }

    private void sendRadioPacket(Traffic sent, int frequency) {
        for (Station other : station.air.around(station)) {
            if (other.rfTests.listens(Kind.RADIO_RECEIVER, frequency) && sent.equals(other.rfTests.traffic)) {
                other.rfTests.count(Antenna.BR_EDR);
            }
        }
    }

    private void radioReceive(Call call) {
        Address address = call.address();
        long reportPeriod = call.u16("the report period", 1, 0xFFFF) * Timeline.MILLISECOND;
        int frequency = 2402 + call.u8("the frequency", 0, 78);
        Traffic wanted = Traffic.read(address, call);
        begin(Kind.RADIO_RECEIVER, frequency);
        traffic = wanted;
        repeat(reportPeriod, () -> report(wanted));
    }

    /** Sends the receiver test's report, which counts only its own period. A bad packet has one bad bit. */
    private void report(Traffic wanted) {
        int packets = good + bad;
        int bits = packets * wanted.length * 8;
        ByteWriter event = new ByteWriter().u8(RX_REPORT);
        event.i32((int) Math.max(0, period / wanted.period() - packets)).i32(0);
        event.i32(packets)
                .i32(good)
                .i32(bad)
                .i32(bits)
                .i32(Math.max(0, bits - bad))
                .i32(bad);
        if (!station.host.isCongested()) {
            station.host.event(HostInterface.VENDOR, event);
        }
        good = 0;
        bad = 0;
    }

    private boolean listens(Kind test, int frequency) {
        return kind == test && megahertz == frequency;
    }

    private void count(int phyCode) {
        if (station.antenna.misses(phyCode)) {
            bad++;
        } else {
            good++;
        }
    }
}
