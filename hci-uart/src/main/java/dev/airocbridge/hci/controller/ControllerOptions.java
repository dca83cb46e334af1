package dev.airocbridge.hci.controller;

import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.port.Port;
import java.nio.file.Path;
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
    private boolean recovery;

    private ControllerOptions(Port port) {
        this.port = port;
    }

    public static ControllerOptions of(Port port) {
        return new ControllerOptions(port);
    }

    /** See {@link Port#of} for the names. */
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
        copy.recovery = recovery;
        return copy;
    }

    /** The settings tried first. If nothing answers, the working speed and then the usual ones are tried. */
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

    /** The working speed, to which an AIROC chip is switched. If that fails, so does opening. */
    public ControllerOptions withBaud(int workingBaud) {
        ControllerOptions copy = withPreferredBaud(workingBaud);
        copy.baudRequired = true;
        return copy;
    }

    /** Like {@link #withBaud}, but a failed switch leaves the chip where it answers, with a warning. */
    public ControllerOptions withPreferredBaud(int workingBaud) {
        ControllerOptions copy = copy();
        copy.baud = OptionalInt.of(line.withBaud(workingBaud).baud());
        copy.baudRequired = false;
        return copy;
    }

    /** Writes every packet to a btsnoop file, which then holds the keys of encrypted links. */
    public ControllerOptions withCapture(Path file) {
        ControllerOptions copy = copy();
        copy.capture = file;
        return copy;
    }

    /** After a fault, keeps trying to open the port and start the controller again. Off by default. */
    public ControllerOptions withRecovery(boolean enabled) {
        ControllerOptions copy = copy();
        copy.recovery = enabled;
        return copy;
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

    public OptionalInt baud() {
        return baud;
    }

    public boolean isBaudRequired() {
        return baudRequired;
    }

    public Optional<Path> capture() {
        return Optional.ofNullable(capture);
    }

    public boolean recovery() {
        return recovery;
    }
}
