package dev.airocbridge.hci.controller;

import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.port.ByteChannel;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.util.Require;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;

/**
 * A way to pulse a board's reset pin, so that nobody has to press its buttons. The chip reads the host's RTS as it comes
 * out of reset, so RTS is held for the wanted {@link Mode} meanwhile. See {@link ControllerOptions#withReset}. Immutable.
 *
 * <pre>{@code
 * BoardReset reset = BoardReset.command("labgrid-client -p desk power cycle");
 * RawController.flash(ControllerOptions.of("/dev/ttyUSB0").withReset(reset), job);
 * }</pre>
 */
public final class BoardReset {
    /** How long a command may run unless another time is given. */
    public static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(20);

    private static final Duration LONGEST_TIMEOUT = Duration.ofMinutes(10);

    /**
     * The length of a pulse, and of the pause after it. Infineon asks for 10 ms each; a module maker's own tool gives
     * 50 ms.
     */
    private static final Duration PULSE = Duration.ofMillis(50);

    /** How long Infineon's scripts keep RTS off for a chip that is to start normally. */
    private static final Duration NORMAL_START = Duration.ofMillis(250);

    private static final BoardReset DTR = new BoardReset(BoardReset::pulseDtr);

    /** What the chip starts into. */
    public enum Mode {
        /** A normal start, from the ROM or the stored application. RTS is off. */
        NORMAL,
        /** Download mode, where it takes a patch or a minidriver. RTS is asserted. */
        DOWNLOAD
    }

    private interface Pulse {
        void give(Port port, ByteChannel channel, Mode mode);
    }

    private final Pulse pulse;

    private BoardReset(Pulse pulse) {
        this.pulse = pulse;
    }

    /** Like {@link #command(String, Duration, Path)}, in the current directory and with the {@link #DEFAULT_TIMEOUT}. */
    public static BoardReset command(String command) {
        return command(command, DEFAULT_TIMEOUT, Path.of(""));
    }

    /**
     * Runs a line of {@code /bin/sh}, or of {@code cmd.exe} on Windows, exactly as it is given. It must return once the
     * reset is over, with exit code 0. Its environment has {@code AIROC_RESET_MODE}, which is {@code normal} or {@code
     * download}, and {@code AIROC_RESET_PORT}, the port's name. It has no input, and its output shows only in an error.
     *
     * @param timeout up to 10 minutes, after which it is killed together with what it has started
     * @param directory where it runs
     */
    public static BoardReset command(String command, Duration timeout, Path directory) {
        Require.that(!command.isBlank(), "the reset command is empty");
        Require.that(
                timeout.compareTo(Duration.ZERO) > 0 && timeout.compareTo(LONGEST_TIMEOUT) <= 0,
                "the reset command's timeout must be more than 0, and at most 600 seconds");
        ResetCommand runner = new ResetCommand(command, timeout, directory.toAbsolutePath());
        return new BoardReset((port, channel, mode) -> runner.run(port.name(), mode));
    }

    /**
     * For a fixture that wires DTR to the reset pin; no kit is known to. DTR is asserted for 50 ms, and off otherwise.
     * Since opening a port can assert DTR, the board gets a normal start each time that its port is opened.
     */
    public static BoardReset dtr() {
        return DTR;
    }

    /** Calls your own code, which returns once the reset is over. During recovery it runs on another thread. */
    public static BoardReset of(Consumer<Mode> pulse) {
        return new BoardReset((port, channel, mode) -> pulse.accept(mode));
    }

    /** Opens the port, restarts the board as {@link #restart(Port, ByteChannel, LineSettings, Mode)} does, and closes. */
    public boolean restart(Port port, Mode mode) {
        try (ByteChannel channel = port.open(LineSettings.DEFAULT)) {
            return restart(port, channel, LineSettings.DEFAULT, mode);
        }
    }

    /**
     * Restarts the board on a port that is open, and sends it nothing. This blocks until the chip has read RTS.
     *
     * @param settings those in force, which are restored afterwards
     * @return false if the port has no RTS, like a pty, so that the pulse alone decided the mode
     * @throws ControllerException of the kind {@code RESET_FAILED}
     */
    public boolean restart(Port port, ByteChannel channel, LineSettings settings, Mode mode) {
        try {
            channel.configure(new LineSettings(settings.baud(), false, settings.parity()));
            boolean held = channel.setRts(mode == Mode.DOWNLOAD);
            LoggerFactory.getLogger(BoardReset.class)
                    .debug("{}: resetting the board to {}, {} RTS", port.name(), mode, held ? "with" : "without any");
            pulse.give(port, channel, mode);
            port.timebase().sleep(mode == Mode.DOWNLOAD ? PULSE : NORMAL_START);
            return held;
        } finally {
            channel.setRts(true);
            channel.configure(settings);
        }
    }

    private static void pulseDtr(Port port, ByteChannel channel, Mode mode) {
        if (!channel.setDtr(true)) {
            throw new ControllerException(
                    Kind.RESET_FAILED,
                    port.name() + " has no DTR line with which to reset the board. Give --reset-command instead."
                            + " In Java: BoardReset.command.");
        }
        try {
            port.timebase().sleep(PULSE);
        } finally {
            channel.setDtr(false);
        }
    }
}
