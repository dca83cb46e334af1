package dev.airocbridge.emulator.internal.chip;

import dev.airocbridge.emulator.internal.framing.Framing;
import dev.airocbridge.emulator.internal.framing.H4Framing;
import dev.airocbridge.emulator.internal.hci.Breaches;
import dev.airocbridge.emulator.internal.hci.Call;
import dev.airocbridge.emulator.internal.hci.CommandTable;
import dev.airocbridge.emulator.internal.hci.HostInterface;
import dev.airocbridge.emulator.internal.hci.Op;
import dev.airocbridge.emulator.internal.hci.Refusal;
import dev.airocbridge.emulator.internal.line.Uart;
import dev.airocbridge.emulator.internal.radio.Air;
import dev.airocbridge.emulator.internal.radio.Antenna;
import dev.airocbridge.emulator.internal.radio.Station;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** One chip. */
public final class Device implements Framing.Listener {
    private final Air air;
    private final Antenna antenna;
    private final Setup setup;
    private final Profile profile;
    private final Uart uart;
    private final HostInterface host;
    private Address address;
    private Station station;
    private CommandTable table;

    public Device(Air air, Antenna antenna, Setup setup, Uart uart, Breaches breaches, Address address) {
        this.air = air;
        this.antenna = antenna;
        this.setup = setup;
        this.profile = Profile.of(setup.chip());
        this.uart = uart;
        this.address = address;
        this.host = new HostInterface(uart, breaches);
        Framing framing = new H4Framing(uart, this);
        uart.setBaud(setup.baud());
        uart.inbound().listen(framing);
        host.use(framing);
        start();
    }

    public Address address() {
        return address;
    }

    public Station station() {
        return station;
    }

    private void start() {
        host.reset();
        station = new Station(air, antenna, setup.capabilities(), host, () -> address);
        table = new CommandTable(host);
        host.register(table);
        station.register(table);
        table.on(Op.RESET, call -> {
            station.stop();
            start();
        });
        table.on(
                Op.READ_LOCAL_VERSION,
                call -> call.out()
                        .u8(profile.version())
                        .u16(profile.revision())
                        .u8(profile.version())
                        .u16(profile.manufacturer())
                        .u16(profile.subversion()));
        table.on(Op.READ_LOCAL_SUPPORTED_COMMANDS, call -> call.out().bytes(table.supportedCommands()));
        table.on(Op.READ_LOCAL_SUPPORTED_FEATURES, call -> call.out().i64(0x60L << 32));
        table.on(Op.READ_BD_ADDR, call -> call.out().bytes(address.toWire()));
        table.on(Op.WRITE_BD_ADDR, call -> address = call.address());
        table.on(
                Op.READ_LOCAL_NAME,
                call -> call.out().bytes(Arrays.copyOf(profile.romName().getBytes(StandardCharsets.US_ASCII), 248)));
        table.on(
                Op.READ_VERBOSE_CONFIG,
                call -> call.out().u8(profile.chipId()).u8(0).u16(0).u16(0));
        table.on(Op.UPDATE_BAUD, this::updateBaud);
    }

    private void updateBaud(Call call) {
        call.u16("the encoded rate", 0, 0);
        int baud = call.in().i32();
        Refusal.invalidUnless(baud >= 9600 && baud <= 4_000_000, "the rate is outside 9600 to 4000000");
        call.answer();
        host.afterSent(() -> uart.setBaud(baud));
    }

    @Override
    public void packet(byte[] bytes, int length) {
        if (bytes[0] == Framing.ACL) {
            station.acl(bytes, length);
        } else if (bytes[0] == Framing.COMMAND) {
            host.spendCommandCredit(Arrays.copyOf(bytes, length));
            table.execute(Bytes.u16(bytes, 1), Arrays.copyOfRange(bytes, 4, length));
        } else {
            host.breach("a packet of type " + bytes[0] + " was sent with no link for it");
        }
    }

    @Override
    public void breach(String what) {
        host.breach(what);
    }

    @Override
    public void outOfStep(boolean restarted) {
        host.event(0x10, new ByteWriter().u8(0));
    }
}
