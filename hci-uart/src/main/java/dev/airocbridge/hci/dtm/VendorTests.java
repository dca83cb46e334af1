package dev.airocbridge.hci.dtm;

import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.HciException;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.util.ByteWriter;
import java.time.Duration;
import java.util.OptionalInt;
import java.util.function.Consumer;

/**
 * The RF tests of AIROC chips. Each result is the time for which the test ran. Only the carrier has a command that
 * stops it; the others end with Reset, so do not use a controller that a host stack is using.
 *
 * <p>The methods block, so they are for any thread but the stack's, and throw {@link HciException} if the chip refuses.
 */
public final class VendorTests {
    // The two families of commands count from different frequencies.
    private static final int CARRIER_BASE = 2400;
    private static final int RADIO_BASE = 2402;

    private static final int REPORT_MILLIS = 1000;
    private static final Command RESET = Command.of(Opcode.RESET);
    private static final Command CARRIER_OFF = Command.of(
            Opcode.SET_TX_CARRIER, new ByteWriter().u8(1).u8(2).zeros(5).toArray());

    private VendorTests() {}

    public static RfTest<Duration> carrier(Controller controller, Carrier carrier) {
        ByteWriter out = new ByteWriter()
                .u8(0) // on
                .u8(carrier.megahertz() - CARRIER_BASE)
                .u8(carrier.content().code)
                .u8(carrier.modulation().code);
        return start(controller, Opcode.SET_TX_CARRIER, carrier.power().writeTo(out), CARRIER_OFF, () -> {});
    }

    /** Keeps the receiver on at one frequency, to measure its current or its emissions. */
    public static RfTest<Duration> receiveOnly(Controller controller, int megahertz) {
        ByteWriter out = new ByteWriter().u8(Carrier.checkMegahertz(megahertz) - CARRIER_BASE);
        return start(controller, Opcode.RECEIVE_ONLY, out, RESET, () -> {});
    }

    /** Sends BR/EDR packets under the controller's own address, at one frequency or, with none, hopping. */
    public static RfTest<Duration> transmit(
            Controller controller, OptionalInt megahertz, RadioPackets packets, TxPower power) {
        ByteWriter out = new ByteWriter()
                .bytes(controller.info().address().toWire())
                .u8(megahertz.isPresent() ? 1 : 0)
                .u8(Carrier.checkMegahertz(megahertz.orElse(RADIO_BASE)) - RADIO_BASE);
        return start(controller, Opcode.RADIO_TX_TEST, power.writeTo(packets.writeTo(out)), RESET, () -> {});
    }

    /** Receives another board's {@link #transmit}. The listener gets a report each second, on the stack's thread. */
    public static RfTest<Duration> receive(
            Controller controller,
            Address transmitter,
            int megahertz,
            RadioPackets packets,
            Consumer<? super RadioStatistics> listener) {
        ByteWriter out = new ByteWriter()
                .bytes(transmitter.toWire())
                .u16(REPORT_MILLIS)
                .u8(Carrier.checkMegahertz(megahertz) - RADIO_BASE);
        Registration reports =
                controller.onEvent(event -> RadioStatistics.of(event).ifPresent(listener));
        try {
            return start(controller, Opcode.RADIO_RX_TEST, packets.writeTo(out), RESET, reports);
        } catch (RuntimeException e) {
            reports.close();
            throw e;
        }
    }

    private static RfTest<Duration> start(
            Controller controller, Opcode opcode, ByteWriter parameters, Command end, Registration whileRunning) {
        if (!controller.info().version().isAiroc()) {
            throw new BluetoothException(controller.options().port().name()
                    + " is not an AIROC chip, so it has only the standard LE tests.");
        }
        controller.send(Command.of(opcode, parameters.toArray())).await().check();
        long started = controller.timebase().nanoTime();
        return new RfTest<>(controller.timebase(), () -> {
            try (whileRunning) {
                controller.send(end).await().check();
                return Duration.ofNanos(controller.timebase().nanoTime() - started);
            }
        });
    }
}
