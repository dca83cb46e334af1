package dev.airocbridge.emulator.internal.chip;

import dev.airocbridge.emulator.internal.framing.Framing;
import dev.airocbridge.emulator.internal.framing.H4Framing;
import dev.airocbridge.emulator.internal.framing.H5Frame;
import dev.airocbridge.emulator.internal.framing.H5Framing;
import dev.airocbridge.emulator.internal.framing.H5Setup;
import dev.airocbridge.emulator.internal.hci.HostInterface;
import dev.airocbridge.emulator.internal.line.Uart;
import dev.airocbridge.hci.port.LineSettings.Parity;
import dev.airocbridge.hci.util.Bytes;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The controller's use of its UART. A chip that knows H5 has no command to choose it: it listens for both transports.
 * After a patch the first packet decides for good. Before one, a SYNC can still follow H4.
 */
final class HostLine implements Program, H4Framing.Listener, H5Framing.Listener {
    private final Device device;
    private final Uart uart;
    private final HostInterface host;
    private final @Nullable H5Framing h5;
    private final Parity h5Parity;
    private final boolean firstPacketDecides;
    private boolean heardPacket;
    private boolean onH5;

    HostLine(Device device, @Nullable H5Setup setup, boolean firstPacketDecides) {
        this.device = device;
        this.uart = device.uart();
        this.host = device.host();
        this.firstPacketDecides = firstPacketDecides;
        this.h5 = setup == null ? null : new H5Framing(uart, setup, this);
        this.h5Parity = setup == null ? Parity.NONE : setup.parity();
        if (h5Parity != Parity.NONE) {
            uart.alsoHear(uart.baud(), h5Parity);
        }
        use(new H4Framing(uart, this));
    }

    /** The H5 link, once a host has chosen it. */
    @Nullable
    H5Framing h5() {
        return onH5 ? h5 : null;
    }

    /** Tells a host that was on H5 that the chip has restarted. */
    void announce() {
        if (h5 != null) {
            h5.announce();
        }
    }

    @Override
    public void packet(byte[] bytes, int length) {
        heardPacket = true;
        device.packet(bytes, length);
    }

    /**
     * Reports lost framing as a breach. Junk before the first packet is not one, since it is only a host that is
     * looking for the chip.
     */
    @Override
    public void framingLost(byte[] start) {
        if (heardPacket && !(start[0] == H5Frame.DELIMITER && mayChooseH5())) {
            host.breach("H4 framing is lost at " + Bytes.hex(start));
            device.hardwareError();
        }
    }

    @Override
    public void skipped(byte[] bytes, int offset, int length) {
        if (h5 != null && mayChooseH5() && uart.hasParity(h5Parity)) {
            h5.receive(bytes, offset, length);
        }
    }

    @Override
    public void synchronizing() {
        onH5 = true;
        use(Objects.requireNonNull(h5));
        device.reset();
    }

    @Override
    public void configured(boolean crc) {
        host.setChecksummed(crc);
    }

    @Override
    public void breach(String what) {
        host.breach(what);
    }

    @Override
    public void stop() {
        if (h5 != null) {
            h5.stop();
        }
    }

    private boolean mayChooseH5() {
        return h5 != null && !(heardPacket && firstPacketDecides);
    }

    private void use(Framing framing) {
        uart.inbound().listen(framing);
        host.use(framing);
    }
}
