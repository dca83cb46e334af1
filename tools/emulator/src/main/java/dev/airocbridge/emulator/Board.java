package dev.airocbridge.emulator;

import dev.airocbridge.emulator.internal.chip.Device;
import dev.airocbridge.emulator.internal.hci.Breaches;
import dev.airocbridge.emulator.internal.line.MemoryPort;
import dev.airocbridge.emulator.internal.line.Pty;
import dev.airocbridge.emulator.internal.line.Timeline;
import dev.airocbridge.emulator.internal.line.Uart;
import dev.airocbridge.emulator.internal.radio.Air;
import dev.airocbridge.emulator.internal.radio.Antenna;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.spec.Address;
import java.util.List;
import java.util.SplittableRandom;

/** One emulated board. In real time it is safe for any thread; on a virtual clock, use the clock's thread. */
public final class Board {
    private static final long FIRST_ADDRESS = 0x00A0_50E0_0001L;

    private final Timeline timeline;
    private final BoardOptions options;
    private final Uart uart;
    private final Antenna antenna;
    private final Breaches breaches;
    private final Device device;
    private final Port port;

    Board(Timeline timeline, Air air, int number, BoardOptions options) {
        this.timeline = timeline;
        this.options = options;
        String name = "emulated board " + number;
        SplittableRandom random = new SplittableRandom(options.seed * 1021 + number);
        Address address =
                options.address != null ? options.address : new Address(FIRST_ADDRESS + number, Address.Type.PUBLIC);
        uart = new Uart(timeline, random.split(), options.setup.capabilities().paced(), options.setup.usbLatency());
        antenna = new Antenna(random.split());
        breaches = new Breaches(name);
        device = new Device(air, antenna, options.setup, uart, breaches, address);
        port = new MemoryPort(name, uart);
    }

    /** The board's serial port inside this process, on the emulator's time. One host at a time can open it. */
    public Port port() {
        return port;
    }

    /**
     * Puts the board on a new pseudo-terminal, in place of {@link #port()}. The result's name is the device's path,
     * which other programs can open too, one after another.
     *
     * @throws IllegalStateException on a virtual clock
     * @throws dev.airocbridge.hci.error.ControllerException if the system has no ptys, or the board is in use
     */
    public Port openPty() {
        if (timeline.source().isVirtual()) {
            throw new IllegalStateException("a pty needs an emulator that runs in real time");
        }
        return Port.of(Pty.open(uart, !options.ignoreBaud).toString());
    }

    public ChipModel chip() {
        return options.setup.chip();
    }

    /** The public address that the chip has now. */
    public Address address() {
        return timeline.call(device::address);
    }

    /** The rate that the chip's UART has now. */
    public int baud() {
        return timeline.call(uart::baud);
    }

    /** How many links the chip holds now. */
    public int linkCount() {
        return timeline.call(() -> device.station().linkCount());
    }

    /** Out of range a board hears nobody, and its links end after their supervision timeout. */
    public void setInRange(boolean inRange) {
        timeline.run(() -> {
            antenna.inRange = inRange;
            device.station().conditionsChanged();
        });
    }

    /** What the host has done against the rules of HCI, oldest first; at most 100. */
    public List<String> breaches() {
        return timeline.call(breaches::list);
    }

    /** Returns the breaches and forgets them, for a test that commits one on purpose. */
    public List<String> takeBreaches() {
        return timeline.call(breaches::take);
    }

    @Override
    public String toString() {
        return port.name();
    }

    /** Returns the breaches that count against the test. */
    List<String> close() {
        uart.unplug();
        return options.lenient ? List.of() : breaches.take();
    }
}
