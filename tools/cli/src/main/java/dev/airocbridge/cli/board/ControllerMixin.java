package dev.airocbridge.cli.board;

import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.common.ProgressLine;
import dev.airocbridge.cli.common.Shutdown;
import dev.airocbridge.cli.common.StateDirectory;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.ChipModel;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.hci.airoc.Patch;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.H5Settings;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.HostOptions;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options of every command that opens a controller. What is opened here is closed when the command ends. */
public final class ControllerMixin {
    /** The working speed of {@code bench}, {@code stream} and emulated boards. */
    static final int FAST_BAUD = 3_000_000;

    private static final String EMULATOR = "emulator";
    private static final int AFTER_OWN = 900;

    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(
            names = "--port",
            paramLabel = "PORT",
            order = -10,
            description = "/dev/ttyUSB0, COM5, a pty, rfc2217://HOST:PORT, tcp:HOST:PORT or emulator[:CHIP].")
    private @Nullable String port;

    @Option(
            names = "--transport",
            paramLabel = "h4|h5",
            order = AFTER_OWN,
            description = "The UART protocol. Default: h4.")
    private TransportKind transport = TransportKind.H4;

    @Option(
            names = "--init-baud",
            paramLabel = "N",
            order = AFTER_OWN + 1,
            description = "The speed tried first, before --baud and the usual ones. Default: 115200.")
    private int initBaud = LineSettings.DEFAULT.baud();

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
    private LineSettings.Parity parity = LineSettings.Parity.NONE;

    @Option(
            names = "--h5-window",
            paramLabel = "N",
            order = AFTER_OWN + 5,
            description = "The H5 window offered, 1 to 7. Default: 7.")
    private int h5Window = H5Settings.DEFAULT.window();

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

    public static boolean isEmulator(String name) {
        return name.equals(EMULATOR) || name.startsWith(EMULATOR + ":");
    }

    /** For commands that need a peer, which a board that {@code --port emulator} made can never find. */
    public void warnIfAlone() {
        if (portName().filter(ControllerMixin::isEmulator).isPresent()) {
            job().warn("this emulated board is alone on its radio; 'airoc emulate' makes boards that hear each other");
        }
    }

    public Optional<String> portName() {
        return Optional.ofNullable(port);
    }

    /** The speeds given. Only a sweep takes more than one. */
    public List<Integer> bauds() {
        return bauds == null ? List.of() : bauds;
    }

    public Path stateDir() {
        return stateDirectory.path();
    }

    /** For {@code --port}, which is then required. Every input is checked before this returns. */
    public ControllerOptions options() {
        return forPortOption(false);
    }

    /** Likewise, with {@link #FAST_BAUD} as the default speed. */
    public ControllerOptions fastOptions() {
        return forPortOption(true);
    }

    private ControllerOptions forPortOption(boolean fast) {
        String name = portName()
                .orElseThrow(() -> job().usage(
                                "--port is missing. 'airoc ports' lists the ports; '--port emulator' needs no board."));
        if (bauds().size() > 1) {
            throw job().usage("--baud takes one speed here");
        }
        return options(port(name), fast || isEmulator(name));
    }

    /** The options for the first board on a port of the caller's. If fast, its default speed is {@link #FAST_BAUD}. */
    public ControllerOptions options(Port target, boolean fast) {
        ControllerOptions options = shared(target, fast);
        options = address == null ? options : options.withAddress(address);
        return snoop == null ? options : options.withCapture(snoop);
    }

    /** The same for a second board: it keeps its own address, and its capture's name ends in {@code -peer}. */
    public ControllerOptions peerOptions(Port target, boolean fast) {
        ControllerOptions options = shared(target, fast);
        if (snoop == null) {
            return options;
        }
        String name = String.valueOf(snoop.getFileName()).replaceFirst("(?<=.)(\\.[^.]*)?$", "-peer$1");
        return options.withCapture(snoop.resolveSibling(name));
    }

    private ControllerOptions shared(Port target, boolean fast) {
        ControllerOptions options = ControllerOptions.of(target)
                .withLine(new LineSettings(initBaud, !noFlowControl, parity))
                .withTransport(transport)
                .withH5(new H5Settings(h5Window, !h5NoCrc, h5XonXoff))
                .withProgress(new ProgressLine(job().err()));
        if (!bauds().isEmpty()) {
            options = options.withBaud(bauds().get(0));
        } else if (fast) {
            options = options.withPreferredBaud(FAST_BAUD);
        }
        if (bootTimeout != null) {
            options = options.withBootTimeout(Duration.ofMillis(Math.round(bootTimeout * 1000)));
        }
        if (firmware != null) {
            options = options.withFirmware(Patch.read(firmware));
        }
        if (metricsAddress != null && metrics == null) {
            metrics = job().own(new MetricsServer(metricsAddress));
            job().err().println("metrics at " + metrics.url());
        }
        Shutdown.holdPorts();
        return metrics == null ? options : options.withMeters(metrics.registry());
    }

    /** Like {@link Port#of}, but each {@code emulator[:CHIP]} is a new board on this command's one radio. */
    public Port port(String name) {
        if (noRts && !noFlowControl) {
            throw job().usage("--no-rts needs --no-flow-control, since RTS/CTS drives that line");
        }
        if (!isEmulator(name)) {
            return noDtr || noRts ? Port.serial(name, !noDtr, !noRts) : Port.of(name);
        }
        BoardOptions.Builder board = emulatedBoard();
        if (!name.equals(EMULATOR)) {
            board.chip(ChipModel.parse(name.substring(EMULATOR.length() + 1)));
        }
        return emulator().addBoard(board.build()).port();
    }

    /** A board that suits the options given. A user's raw commands may break HCI's rules, so that is only logged. */
    public BoardOptions.Builder emulatedBoard() {
        return BoardOptions.builder().lenient(true).transport(transport).h5Parity(parity);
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

    /** For a command that has recovery on, and deals with all faults but these itself. */
    public void announceRecoveryOf(Predicate<ControllerException> faults) {
        announced = faults;
    }

    public BleHost host(HostOptions hostOptions) {
        return host(options(), hostOptions);
    }

    /** Likewise, with a host on it. */
    public BleHost host(ControllerOptions options, HostOptions hostOptions) {
        BleHost host = job().own(BleHost.on(open(options), hostOptions));
        options.meters().ifPresent(host::bindTo);
        host.onWarning(warning -> job().warn(warning.toString()));
        return host;
    }

    private Job job() {
        return (Job) command.userObject();
    }
}
