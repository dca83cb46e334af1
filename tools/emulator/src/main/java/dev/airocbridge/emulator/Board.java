package dev.airocbridge.emulator;

import dev.airocbridge.emulator.internal.chip.Device;
import dev.airocbridge.emulator.internal.chip.ResetPin;
import dev.airocbridge.emulator.internal.chip.Socket;
import dev.airocbridge.emulator.internal.hci.Breaches;
import dev.airocbridge.emulator.internal.line.MemoryPort;
import dev.airocbridge.emulator.internal.line.Timeline;
import dev.airocbridge.emulator.internal.line.Uart;
import dev.airocbridge.emulator.internal.radio.Air;
import dev.airocbridge.emulator.internal.radio.Antenna;
import dev.airocbridge.hci.controller.BoardReset;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.Require;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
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
    private final ResetPin resetPin;
    private final Socket socket;
    private final Faults faults;
    private final Application application;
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
        antenna.defects.addAll(options.defects);
        device = new Device(new Device.Wiring(air, antenna, uart, breaches, random.split()), options.setup, address);
        resetPin = new ResetPin(device);
        socket = new Socket(device, !options.ignoreBaud);
        faults = new Faults(device, antenna, socket, random.split());
        faults.loseFrames(options.frameLoss);
        application = new Application(device);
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
        return Port.of(timeline.call(socket::openPty).toString());
    }

    /**
     * Like {@link #openPty()}, with a symbolic link to the device, which is there whenever the board is plugged in. It
     * replaces a symbolic link of that name, but no other file.
     */
    public Port openPty(Path link) {
        timeline.run(() -> socket.openPty(link));
        return Port.of(link.toAbsolutePath().toString());
    }

    public Faults faults() {
        return faults;
    }

    /** Makes the board's own application trace, restart or crash. */
    public Application application() {
        return application;
    }

    /** What the chip is running now. The minidriver counts as {@link BootMode#DOWNLOAD}. */
    public BootMode bootMode() {
        return timeline.call(device::mode);
    }

    /** Restarts the chip in that mode, as its buttons would. Only its flash is kept. The port stays open. */
    public void restart(BootMode mode) {
        timeline.run(() -> {
            device.restart(mode, 0);
            device.host().excuseBreaches();
        });
    }

    /**
     * Pulses the reset pin. If the host asserts RTS, as an open {@link #port()} does, the chip starts into download mode,
     * and otherwise into what it has stored. A pty has no RTS, so there it counts as off.
     */
    public void pressReset() {
        timeline.run(() -> resetPin.pulse(false));
    }

    /** The reset pin, for {@code ControllerOptions.withReset}. On a pty the mode that is asked for stands in for RTS. */
    public BoardReset reset() {
        return BoardReset.of(mode -> timeline.run(() -> resetPin.pulse(mode == BoardReset.Mode.DOWNLOAD)));
    }

    /**
     * Writes a shell script with which another program pulses the reset pin, as its reset command. The script takes
     * {@code normal} or {@code download} from its argument or {@code AIROC_RESET_MODE}, and is removed with the board.
     *
     * @throws dev.airocbridge.hci.error.BadFileException if it cannot be written, or another file is in the way
     */
    public void writeResetScript(Path file) {
        timeline.run(() -> resetPin.writeScript(file.toAbsolutePath()));
    }

    /** Whether a patch has been launched since the chip last lost its RAM. */
    public boolean isPatched() {
        return timeline.call(device::isPatched);
    }

    /** A copy of up to 16 MiB of RAM or flash. Unwritten RAM reads as {@code 00}, and erased flash as {@code FF}. */
    public byte[] memory(long address, int length) {
        Require.inRange("the length", length, 0, 16 << 20);
        return timeline.call(() -> device.storage().read(address, length));
    }

    /** The opcodes of the commands that the chip has heard, oldest first; at most the last 20,000. */
    public List<Integer> commands() {
        return timeline.call(device::commands);
    }

    /** The RF test that is running, in words, such as {@code LE transmitter at 2440 MHz}. */
    public Optional<String> rfTest() {
        return timeline.call(() -> device.station().rfTest());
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

    /** The strength at which other boards hear this one advertise, -127 to 20 dBm. At first it is -45. */
    public void setRssi(int dbm) {
        Require.inRange("the RSSI", dbm, -127, 20);
        timeline.run(() -> antenna.advertisingRssi = dbm);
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

    /** Unplugs the board, and returns the breaches that count against the test. */
    List<String> close() {
        faults.clear();
        application.traceEvery(Duration.ZERO);
        socket.close();
        resetPin.close();
        return options.lenient ? List.of() : breaches.take();
    }
}
