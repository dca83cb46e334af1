package dev.airocbridge.cli.board;

import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.common.ProgressLine;
import dev.airocbridge.cli.common.Shutdown;
import dev.airocbridge.cli.common.StateDirectory;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.ChipModel;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.hci.boards.BoardSettings;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.HostOptions;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/**
 * The options of every command that opens a controller. What is opened here is closed when the command ends. {@link
 * BoardMixin} reads by name those options that a board can have saved, so their fields only give picocli the type.
 */
@SuppressWarnings("UnusedVariable")
public final class ControllerMixin {
    /** The working speed of {@code bench}, {@code stream} and emulated boards. */
    static final int FAST_BAUD = 3_000_000;

    private static final String EMULATOR = "emulator";
    private static final int AFTER_OWN = 900;

    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Mixin
    private BoardMixin boards;

    @Option(
            names = "--transport",
            paramLabel = "h4|h5",
            order = AFTER_OWN,
            description = "The UART protocol. Default: h4.")
    private @Nullable TransportKind transport;

    @Option(
            names = "--init-baud",
            paramLabel = "N",
            order = AFTER_OWN + 1,
            description = "The speed tried first, before --baud and the usual ones. Default: 115200.")
    private int initBaud;

    @Option(
            names = "--baud",
            paramLabel = "N",
            split = ",",
            hideParamSyntax = true,
            order = AFTER_OWN + 2,
            description =
                    "The working speed, to which an AIROC chip is switched. Default: 3000000 for bench, stream and"
                            + " emulated boards; otherwise no switch.")
    private @Nullable List<Integer> bauds;

    @Option(names = "--no-flow-control", order = AFTER_OWN + 3, description = "Do not use RTS/CTS.")
    private boolean noFlowControl;

    @Option(names = "--no-dtr", order = AFTER_OWN + 3, description = "Leave DTR off, where it is wired to reset.")
    private boolean noDtr;

    @Option(names = "--no-rts", order = AFTER_OWN + 3, description = "Leave RTS off. Needs --no-flow-control.")
    private boolean noRts;

    @Option(names = "--parity", paramLabel = "none|even|odd", order = AFTER_OWN + 4, description = "Default: none.")
    private LineSettings.@Nullable Parity parity;

    @Option(
            names = "--h5-window",
            paramLabel = "N",
            order = AFTER_OWN + 5,
            description = "The H5 window offered, 1 to 7. Default: 7.")
    private int h5Window;

    @Option(names = "--h5-no-crc", order = AFTER_OWN + 6, description = "Do not offer H5's CRC.")
    private boolean h5NoCrc;

    @Option(names = "--h5-xon-xoff", order = AFTER_OWN + 7, description = "Offer H5's out-of-frame flow control.")
    private boolean h5XonXoff;

    @Option(names = "--firmware", paramLabel = "F.hcd", order = AFTER_OWN + 8, description = "Load this patch first.")
    private @Nullable Path firmware;

    @Option(
            names = "--boot-timeout",
            paramLabel = "SECONDS",
            order = AFTER_OWN + 9,
            description = "How long the chip may stay deaf after its patch is launched.")
    private @Nullable Double bootTimeout;

    @Option(
            names = "--address",
            paramLabel = "ADDRESS",
            order = AFTER_OWN + 10,
            description = "Use this public device address.")
    private @Nullable Address address;

    @Option(
            names = "--snoop",
            paramLabel = "FILE",
            order = AFTER_OWN + 11,
            description = "Capture to a file or FIFO: .pcap, .pcapng, or else btsnoop.")
    private @Nullable Path snoop;

    @Option(
            names = "--metrics-port",
            paramLabel = "[HOST:]N",
            order = AFTER_OWN + 12,
            description = "Serve Prometheus text at /metrics, on loopback unless a host is named.")
    private @Nullable InetSocketAddress metricsAddress;

    @Mixin
    private StateDirectory stateDirectory;

    private @Nullable Emulator emulator;
    private @Nullable MetricsServer metrics;
    private Predicate<ControllerException> announced = any -> true;

    public static boolean isEmulator(BoardSettings board) {
        return portName(board).equals(EMULATOR) || portName(board).startsWith(EMULATOR + ":");
    }

    public static String portName(BoardSettings board) {
        return board.get("port").orElseThrow();
    }

    /** Warns that a board made by {@code --port emulator} can never find a peer. For commands that need one. */
    public void warnIfAlone() {
        if (isEmulator(boards.settings())) {
            job().warn("this emulated board is alone on its radio; 'airoc emulate' makes boards that hear each other");
        }
    }

    public BoardMixin boards() {
        return boards;
    }

    /** An emulated board with the options of the command line. */
    public BoardSettings emulated() {
        return boards.unnamed(EMULATOR);
    }

    /** The speeds given. Only a sweep takes more than one. */
    public List<Integer> bauds() {
        return bauds == null ? List.of() : bauds;
    }

    public Path stateDir() {
        return stateDirectory.path();
    }

    /** The options for the command's one board, which is then required. Every input is checked first. */
    public ControllerOptions options() {
        return options(boards.settings(), false, "");
    }

    /** Like {@link #options()}, with {@link #FAST_BAUD} as the default speed. */
    public ControllerOptions fastOptions() {
        return options(boards.settings(), true, "");
    }

    /** The options without these saved settings, which a named board may have for the sake of other commands. */
    ControllerOptions optionsWithoutSaved(String... keys) {
        BoardSettings board = boards.settings();
        for (String key : keys) {
            board = boards.isTyped(key) ? board : board.without(key);
        }
        return options(board, false, "");
    }

    /** The options for any board, on its own port. Its capture's name ends in the suffix. */
    public ControllerOptions options(BoardSettings board, boolean fast, String suffix) {
        if (bauds().size() > 1) {
            throw job().usage("--baud takes one speed here");
        }
        return options(board, port(board), fast || isEmulator(board), suffix);
    }

    /** The options for a board on a port of the caller's. If fast, the default speed is {@link #FAST_BAUD}. */
    public ControllerOptions options(BoardSettings board, Port target, boolean fast, String suffix) {
        ControllerOptions options = board.options(target).withProgress(new ProgressLine(job().err()));
        if (fast && options.baud().isEmpty()) {
            options = options.withPreferredBaud(FAST_BAUD);
        }
        if (snoop != null) {
            String name = String.valueOf(snoop.getFileName()).replaceFirst("(?<=.)(\\.[^.]*)?$", suffix + "$1");
            options = options.withCapture(suffix.isEmpty() ? snoop : snoop.resolveSibling(name));
        }
        if (metricsAddress != null && metrics == null) {
            metrics = job().own(new MetricsServer(metricsAddress));
            job().err().println("metrics at " + metrics.url());
        }
        Shutdown.holdPorts();
        return metrics == null ? options : options.withMeters(metrics.registry());
    }

    /** The board's port. Each {@code emulator[:CHIP]} is a new board on this command's one radio. */
    public Port port(BoardSettings board) {
        return isEmulator(board)
                ? emulator().addBoard(emulatedBoard(board).build()).port()
                : board.port();
    }

    /** An emulated board that suits the settings. A user's raw commands may break HCI's rules, so that is only logged. */
    public static BoardOptions.Builder emulatedBoard(BoardSettings board) {
        BoardOptions.Builder options = BoardOptions.builder()
                .lenient(true)
                .transport(board.transport())
                .h5Parity(board.line().parity());
        String name = portName(board);
        return name.equals(EMULATOR) ? options : options.chip(ChipModel.parse(name.substring(EMULATOR.length() + 1)));
    }

    public Emulator emulator() {
        if (emulator == null) {
            emulator = job().own(Emulator.realTime());
        }
        return emulator;
    }

    public Controller open() {
        return open(options());
    }

    /** Opens a controller, and reports its warnings, faults and recoveries. */
    public Controller open(ControllerOptions options) {
        Job job = job();
        Controller controller = Controller.open(options);
        job.own(() -> {
            controller.close();
            if (controller.captureFailure().isPresent()) {
                throw controller.captureFailure().get();
            }
        });
        controller.warnings().forEach(job::warn);
        if (options.recovery()) {
            controller.onFault(fault -> {
                if (announced.test(fault)) {
                    job.warn(fault.getMessage() + " Bringing it back.");
                }
            });
            controller.onRecovery(info -> job.err().println(options.port().name() + " is back"));
        }
        return controller;
    }

    /**
     * Announces recovery only from these faults. For a command that has recovery on, and handles other faults itself.
     */
    public void announceRecoveryOf(Predicate<ControllerException> faults) {
        announced = faults;
    }

    public BleHost host(HostOptions hostOptions) {
        return host(options(), hostOptions);
    }

    /** Opens a controller as {@link #open(ControllerOptions)} does, and starts a host on it. */
    public BleHost host(ControllerOptions options, HostOptions hostOptions) {
        BleHost host = job().own(BleHost.on(open(options), hostOptions));
        options.meters().ifPresent(host::bindTo);
        host.onWarning(warning -> job().warn(warning.toString()));
        return host;
    }

    Job job() {
        return (Job) command.userObject();
    }
}
