package dev.airocbridge.emulator.internal.chip;

import dev.airocbridge.emulator.Defect;
import dev.airocbridge.emulator.internal.hci.Call;
import dev.airocbridge.emulator.internal.hci.CommandTable;
import dev.airocbridge.emulator.internal.hci.Op;
import dev.airocbridge.emulator.internal.hci.Refusal;
import dev.airocbridge.emulator.internal.hci.Status;
import dev.airocbridge.emulator.internal.line.Timeline;
import dev.airocbridge.emulator.internal.line.Uart;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.Bytes;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** What outlasts Reset, but not a restart: address, local name, rate, UART clock and sleep mode. */
final class VendorSettings {
    private static final int CLOCK_48_MHZ = 1;
    private static final int CLOCK_24_MHZ = 2;
    private static final int SLEEP_H5 = 9;
    private static final long IDLE_UNIT = 300 * Timeline.MILLISECOND;
    private static final int SLOWEST_BAUD = 9600;
    private static final int FASTEST_ON_24_MHZ = 3_000_000;
    private static final int FASTEST_BAUD = 4_000_000;
    private static final int NAME_LENGTH = 248;

    Address address;

    /** The local name. Write Local Name changes this array in place. */
    final byte[] localName;

    private final Device device;
    private int clock = CLOCK_24_MHZ;
    private byte[] sleepMode = new byte[12];

    VendorSettings(Device device, Address address) {
        this.device = device;
        this.address = address;
        this.localName = Arrays.copyOf(device.identity().name().getBytes(StandardCharsets.UTF_8), NAME_LENGTH);
    }

    void register(CommandTable table) {
        registerBaud(table);
        table.on(Op.READ_BD_ADDR, call -> call.out().bytes(address.toWire()));
        table.on(Op.WRITE_BD_ADDR, call -> address = device.has(Defect.IGNORES_ADDRESS) ? address : call.address());
        table.on(
                Op.READ_CONTROLLER_FEATURES,
                call -> call.out().i64(device.profile.features().vendor()));
        table.on(Op.WRITE_SCO_PCM_PARAMETERS, call -> {}); // there is no audio to route
        table.on(Op.SET_SLEEP_MODE, this::setSleepMode);
        table.on(Op.READ_SLEEP_MODE, call -> call.out().bytes(sleepMode));
    }

    void registerBaud(CommandTable table) {
        table.on(Op.UPDATE_BAUD, this::updateBaud);
        if (device.profile.bootloader().hasUartClock()) {
            table.on(Op.WRITE_UART_CLOCK, call -> clock = call.u8("the clock", CLOCK_48_MHZ, CLOCK_24_MHZ));
            table.on(Op.READ_UART_CLOCK, call -> call.out().u8(clock));
        }
    }

    private void setSleepMode(Call call) {
        sleepMode = call.in().rest();
        device.sleepAfter(sleepMode[0] == SLEEP_H5 ? Math.max(1, Bytes.u8(sleepMode, 2)) * IDLE_UNIT : 0);
    }

    /** Handles Update Baud Rate. A chip without the clock commands reports success for any rate. */
    private void updateBaud(Call call) {
        call.u16("the encoded rate", 0, 0);
        int baud = call.in().i32();
        int highest = clock == CLOCK_48_MHZ ? FASTEST_BAUD : FASTEST_ON_24_MHZ;
        Refusal.unless(
                !device.profile.bootloader().hasUartClock() || (baud >= SLOWEST_BAUD && baud <= highest),
                Status.UNSUPPORTED_VALUE);
        call.answer();
        changeBaud(baud);
    }

    /**
     * Goes as near to the rate as the UART can, once the reply has left. On H5 that reply has to be acknowledged. Nobody
     * documents at which rate, so either is heard.
     */
    void changeBaud(int asked) {
        int baud = Math.max(SLOWEST_BAUD, Math.min(asked, FASTEST_BAUD));
        Uart uart = device.uart();
        if (!device.has(Defect.IGNORES_BAUD_CHANGE)) {
            uart.alsoHear(baud, uart.parity());
            device.host().afterSent(() -> uart.setBaud(baud));
        }
        if (device.has(Defect.JUNK_AFTER_BAUD_CHANGE)) {
            uart.outbound().send(new byte[] {(byte) 0xFE}, 0);
            device.commandFaults().missNext();
        }
    }
}
