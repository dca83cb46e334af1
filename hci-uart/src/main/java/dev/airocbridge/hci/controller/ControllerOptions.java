package dev.airocbridge.hci.controller;

import dev.airocbridge.hci.airoc.Patch;
import dev.airocbridge.hci.airoc.Progress;
import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.hci.util.Text;
import io.micrometer.core.instrument.MeterRegistry;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** How to reach and start a controller. Immutable: each {@code with} method returns a changed copy. */
public final class ControllerOptions {
    private final Port port;
    private LineSettings line = LineSettings.DEFAULT;
    private TransportKind transport = TransportKind.H4;
    private OptionalInt baud = OptionalInt.empty();
    private boolean baudRequired;
    private @Nullable Path capture;
    private @Nullable MeterRegistry meters;
    private boolean recovery;
    private H5Settings h5 = H5Settings.DEFAULT;
    private @Nullable Patch firmware;
    private Progress progress = Progress.NONE;
    private Duration bootTimeout = Duration.ofSeconds(5);
    private @Nullable Address address;
    private @Nullable BoardReset reset;
    private boolean resetsFirst;

    private ControllerOptions(Port port) {
        this.port = port;
    }

    public static ControllerOptions of(Port port) {
        return new ControllerOptions(port);
    }

    /** Options for the port with this name; see {@link Port#of} for the names. */
    public static ControllerOptions of(String port) {
        return of(Port.of(port));
    }

    private ControllerOptions copy() {
        ControllerOptions copy = new ControllerOptions(port);
        copy.line = line;
        copy.transport = transport;
        copy.baud = baud;
        copy.baudRequired = baudRequired;
        copy.capture = capture;
        copy.meters = meters;
        copy.recovery = recovery;
        copy.h5 = h5;
        copy.firmware = firmware;
        copy.progress = progress;
        copy.bootTimeout = bootTimeout;
        copy.address = address;
        copy.reset = reset;
        copy.resetsFirst = resetsFirst;
        return copy;
    }

    /**
     * Sets the line settings that are tried first. If nothing answers, the working speed and then the usual ones are
     * tried.
     */
    public ControllerOptions withLine(LineSettings settings) {
        ControllerOptions copy = copy();
        copy.line = settings;
        return copy;
    }

    public ControllerOptions withTransport(TransportKind kind) {
        ControllerOptions copy = copy();
        copy.transport = kind;
        return copy;
    }

    /** Sets the window, CRC and flow control that are offered to the controller if the transport is H5. */
    public ControllerOptions withH5(H5Settings settings) {
        ControllerOptions copy = copy();
        copy.h5 = settings;
        return copy;
    }

    /**
     * Loads this patch first, always over H4: at the working speed, or in download mode at the speed tried first. A
     * chip that is patched already and takes no other until it restarts, as on H5, is used as it is, with a warning.
     *
     * @throws BadFileException if the file is an application for flash
     */
    public ControllerOptions withFirmware(Patch patch) {
        if (patch.isFlashImage()) {
            throw new BadFileException(Text.printable(patch.name()) + " is an application for flash, not a patch for"
                    + " RAM. Program it with 'airoc firmware flash'.");
        }
        ControllerOptions copy = copy();
        copy.firmware = patch;
        return copy;
    }

    public ControllerOptions withoutFirmware() {
        ControllerOptions copy = copy();
        copy.firmware = null;
        return copy;
    }

    /** Follows each firmware download, also those during recovery. */
    public ControllerOptions withProgress(Progress listener) {
        ControllerOptions copy = copy();
        copy.progress = listener;
        return copy;
    }

    /** How long a chip may take to answer after a patch or a minidriver is launched. The default is 5 s. */
    public ControllerOptions withBootTimeout(Duration timeout) {
        Require.that(!timeout.isNegative() && !timeout.isZero(), "the boot timeout must be more than 0");
        ControllerOptions copy = copy();
        copy.bootTimeout = timeout;
        return copy;
    }

    /** Gives an AIROC chip this public address, which it keeps until it restarts. If that fails, so does opening. */
    public ControllerOptions withAddress(Address publicAddress) {
        Require.that(publicAddress.type() == Address.Type.PUBLIC, "a chip's own address is public, not random");
        ControllerOptions copy = copy();
        copy.address = publicAddress;
        return copy;
    }

    /** The working speed, to which an AIROC chip is switched. If that fails, so does opening. */
    public ControllerOptions withBaud(int workingBaud) {
        ControllerOptions copy = withPreferredBaud(workingBaud);
        copy.baudRequired = true;
        return copy;
    }

    /**
     * Like {@link #withBaud}, but an adapter that lacks the speed gets a lower one, and a failed switch leaves the chip
     * where it answers. Either gives a warning.
     */
    public ControllerOptions withPreferredBaud(int workingBaud) {
        ControllerOptions copy = copy();
        copy.baud = OptionalInt.of(line.withBaud(workingBaud).baud());
        copy.baudRequired = false;
        return copy;
    }

    /**
     * Writes every packet to a file or a FIFO, which then gets the keys of encrypted links. A name that ends in {@code
     * .pcap} or {@code .pcapng} has that format, and any other is btsnoop.
     */
    public ControllerOptions withCapture(Path file) {
        ControllerOptions copy = copy();
        copy.capture = file;
        return copy;
    }

    /**
     * Publishes every {@link HciMetric} in this registry for as long as the port is open, also during a probe or a
     * flash.
     */
    public ControllerOptions withMeters(MeterRegistry registry) {
        ControllerOptions copy = copy();
        copy.meters = registry;
        return copy;
    }

    /** After a fault, keeps trying to open the port and start the controller again. Off by default. */
    public ControllerOptions withRecovery(boolean enabled) {
        ControllerOptions copy = copy();
        copy.recovery = enabled;
        return copy;
    }

    /**
     * Gives the stack a way to reset the board. It is used:
     *
     * <ul>
     *   <li>before a patch is loaded or the flash is programmed or read, for download mode;
     *   <li>after the work on the flash, for a normal start;
     *   <li>when the board does not start as it is found, after which it is tried once more;
     *   <li>in recovery.
     * </ul>
     *
     * A board that answers is otherwise left as it is, with any patch that another program gave it.
     */
    public ControllerOptions withReset(BoardReset boardReset) {
        ControllerOptions copy = copy();
        copy.reset = boardReset;
        return copy;
    }

    public ControllerOptions withoutReset() {
        ControllerOptions copy = copy();
        copy.reset = null;
        return copy;
    }

    /** Makes opening begin with the {@linkplain #withReset reset}, if there is one, even if the board would answer. */
    public ControllerOptions withResetFirst(boolean enabled) {
        ControllerOptions copy = copy();
        copy.resetsFirst = enabled;
        return copy;
    }

    public Optional<BoardReset> reset() {
        return Optional.ofNullable(reset);
    }

    public boolean resetsFirst() {
        return resetsFirst;
    }

    public Port port() {
        return port;
    }

    public LineSettings line() {
        return line;
    }

    public TransportKind transport() {
        return transport;
    }

    public H5Settings h5() {
        return h5;
    }

    public Optional<Patch> firmware() {
        return Optional.ofNullable(firmware);
    }

    public Progress progress() {
        return progress;
    }

    public Duration bootTimeout() {
        return bootTimeout;
    }

    public Optional<Address> address() {
        return Optional.ofNullable(address);
    }

    public OptionalInt baud() {
        return baud;
    }

    public boolean isBaudRequired() {
        return baudRequired;
    }

    public Optional<Path> capture() {
        return Optional.ofNullable(capture);
    }

    public Optional<MeterRegistry> meters() {
        return Optional.ofNullable(meters);
    }

    public boolean recovery() {
        return recovery;
    }
}
