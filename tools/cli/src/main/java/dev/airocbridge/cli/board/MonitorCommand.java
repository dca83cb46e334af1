package dev.airocbridge.cli.board;

import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.common.Seconds;
import dev.airocbridge.cli.common.Shutdown;
import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.BootMode;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.hci.boards.BoardSettings;
import dev.airocbridge.hci.controller.BoardReset;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.monitor.CrashException;
import dev.airocbridge.hci.monitor.Monitor;
import dev.airocbridge.hci.monitor.MonitorOptions;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.hci.util.Text;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code airoc monitor}. The options that have no reader here are read by name, through {@link BoardMixin}. */
@Command(
        name = "monitor",
        description = {
            "Watch a board that runs its own application.",
            "It shows text and HCI traces, restarts and crash dumps, from the HCI port or the log port. It sends nothing"
                    + " unless an option asks it to. --json prints one object on each line. The exit code is 1 after a"
                    + " crash, or if --expect has not matched in time."
        },
        footer = {
            "%nExamples:",
            "  airoc monitor --port /dev/ttyUSB0 --snoop app.pcapng --dump ram.hex",
            "  airoc monitor --board desk --reset --expect 'advertising' --seconds 10",
            "  airoc monitor --port emulator --seconds 3"
        })
@SuppressWarnings("UnusedVariable")
final class MonitorCommand extends Job {
    /** How long a restarted application is given before it is sent anything. */
    private static final Duration START_TIME = Duration.ofSeconds(1);

    @Mixin
    private BoardMixin board;

    @Option(names = "--baud", paramLabel = "N", description = "The application's speed. Default: found by listening.")
    private @Nullable Integer baud;

    @Option(names = "--seconds", paramLabel = "S", description = "Stop after so long. Default: until Ctrl-C.")
    private @Nullable Double seconds;

    @Option(names = "--expect", paramLabel = "REGEX", description = "Stop at the first line of text that has a match.")
    private @Nullable String expect;

    @Option(
            names = "--snoop",
            paramLabel = "FILE",
            description = "Capture the application's HCI traffic. A .pcap or .pcapng file gets the text too.")
    private @Nullable Path snoop;

    @Option(
            names = "--dump",
            paramLabel = "FILE",
            description = "Save the RAM of a crash dump: as Intel HEX if the name ends in .hex, or else as it is.")
    private @Nullable Path dump;

    @Option(
            names = "--reset",
            description =
                    "Restart the board first: by its reset command or DTR if it has one, or else by WICED command.")
    private boolean reset;

    @Option(names = "--trace-enable", description = "Send Trace Enable, for text and HCI traces on this port.")
    private boolean traceEnable;

    @Option(names = "--get-version", description = "Ask the application for its version.")
    private boolean getVersion;

    @Option(
            names = "--send",
            paramLabel = "OPCODE[=HEX]",
            description = "Send one WICED frame. The opcode is the group and then the code: 0xFF01=0102 is a ping.")
    private @Nullable String send;

    @Option(names = "--no-flow-control", description = "Do not use RTS/CTS.")
    private boolean noFlowControl;

    @Option(names = "--no-dtr", description = "Leave DTR off, where it is wired to reset.")
    private boolean noDtr;

    @Option(names = "--no-rts", description = "Leave RTS off. Needs --no-flow-control.")
    private boolean noRts;

    @Option(names = "--parity", paramLabel = "none|even|odd", description = "Default: none.")
    private LineSettings.Parity parity = LineSettings.Parity.NONE;

    @SuppressWarnings("ArrayRecordComponent") // private, and never compared
    private record RawFrame(int opcode, byte[] payload) {}

    @Override
    public int run() {
        BoardSettings settings = board.settings();
        Duration time = seconds == null ? ChronoUnit.FOREVER.getDuration() : Seconds.of("--seconds", seconds);
        Optional<Pattern> pattern = Optional.ofNullable(expect).map(this::pattern);
        Optional<RawFrame> frame = Optional.ofNullable(send).map(this::frame);
        MonitorOutput output = own(new MonitorOutput(this));
        Port port = port(settings);
        Monitor monitor = Monitor.open(options(port, settings).withListener(output));
        boolean fulfilled = false;
        try (monitor) {
            err().println("listening to " + Text.printable(port.name())
                    + (monitor.baud().isPresent() ? " at " + monitor.baud().getAsInt() + " baud" : ""));
            if (restart(monitor, settings) && (traceEnable || getVersion || frame.isPresent())) {
                monitor.watch(START_TIME).await();
            }
            Pending<?> end = pattern.isPresent() ? monitor.expect(pattern.get(), time) : monitor.watch(time);
            output.onReaderGone(() -> end.cancel(false));
            ask(monitor, frame);
            end.await();
            fulfilled = true;
        } catch (CancellationException stopped) {
            Thread.interrupted();
            fulfilled = pattern.isEmpty();
            if (!fulfilled) {
                err().println("airoc: stopped before a line matched --expect");
            }
        } catch (DeadlineException late) {
            output.close();
            output.explainSilence(monitor.baud().isPresent());
            throw late;
        } catch (CrashException reportedBelow) {
            fulfilled = false;
        } finally {
            output.reportCrash(dump);
        }
        output.close();
        output.explainSilence(monitor.baud().isPresent());
        if (monitor.captureFailure().isPresent()) {
            throw monitor.captureFailure().get();
        }
        return fulfilled && output.isGood() ? Exit.OK : Exit.BAD_RESULT;
    }

    private Port port(BoardSettings settings) {
        if (!ControllerMixin.isEmulator(settings)) {
            Shutdown.holdPorts();
            return settings.port();
        }
        BoardOptions.Builder options = ControllerMixin.emulatedBoard(settings).bootMode(BootMode.APPLICATION);
        settings.get("baud").map(Integer::valueOf).ifPresent(options::baud);
        Board emulated = own(Emulator.realTime()).addBoard(options.build());
        emulated.application().traceEvery(Duration.ofMillis(500));
        return emulated.port();
    }

    private MonitorOptions options(Port port, BoardSettings settings) {
        MonitorOptions options = MonitorOptions.of(port)
                .withFlowControl(settings.line().flowControl())
                .withParity(settings.line().parity());
        options = settings.get("baud")
                .map(Integer::valueOf)
                .map(options::withBaud)
                .orElse(options);
        return snoop == null ? options : options.withCapture(snoop);
    }

    /**
     * Restarts the board if that was asked for, and returns whether it did. A saved reset command waits for --reset, so
     * that watching does not disturb a board. Opening may pulse DTR anyway.
     */
    private boolean restart(Monitor monitor, BoardSettings settings) {
        Optional<BoardReset> pin =
                settings.reset().filter(way -> reset || board.isTyped("reset-command") || way.equals(BoardReset.dtr()));
        if (pin.isPresent()) {
            monitor.restart(pin.get());
        } else if (reset) {
            monitor.restart();
        }
        return reset || pin.isPresent();
    }

    /** Sends the commands that the options ask for. Their answers are printed as events. */
    private void ask(Monitor monitor, Optional<RawFrame> frame) {
        if (traceEnable) {
            warnIfUnanswered(monitor.enableTraces());
        }
        if (getVersion) {
            warnIfUnanswered(monitor.version());
        }
        frame.ifPresent(raw -> monitor.send(raw.opcode(), raw.payload()).await());
    }

    /** Most applications have no code for a command, and are worth watching all the same. */
    private void warnIfUnanswered(Pending<?> answer) {
        try {
            answer.await();
        } catch (ControllerException | CrashException e) {
            throw e;
        } catch (BluetoothException e) {
            warn(String.valueOf(e.getMessage()));
        }
    }

    private Pattern pattern(String regex) {
        try {
            return Pattern.compile(regex);
        } catch (PatternSyntaxException e) {
            throw usage("--expect '" + regex + "' is not a regular expression: " + e.getDescription());
        }
    }

    private RawFrame frame(String text) {
        String[] parts = text.split("=", 2);
        String opcode = parts[0].strip().replaceFirst("^0[xX]", "");
        if (!opcode.matches("\\p{XDigit}{1,4}")) {
            throw usage("--send needs an opcode of up to four hex digits, and then any payload, as in 0xFF01=0102");
        }
        byte[] payload = parts.length == 1 ? new byte[0] : Bytes.parseHex(parts[1]);
        Require.inRange("the payload of --send, in bytes,", payload.length, 0, Monitor.LONGEST_PAYLOAD);
        return new RawFrame(Integer.parseInt(opcode, 16), payload);
    }
}
