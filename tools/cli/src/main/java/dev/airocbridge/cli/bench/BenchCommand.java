package dev.airocbridge.cli.bench;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.bench.NumberedValues;
import dev.airocbridge.bench.model.Channel;
import dev.airocbridge.bench.model.Mode;
import dev.airocbridge.bench.model.Radio;
import dev.airocbridge.bench.model.Settings;
import dev.airocbridge.bench.protocol.ProtocolKind;
import dev.airocbridge.bench.protocol.Selection;
import dev.airocbridge.bench.run.Benchmark;
import dev.airocbridge.bench.run.Grid;
import dev.airocbridge.bench.run.Plan;
import dev.airocbridge.cli.board.ControllerMixin;
import dev.airocbridge.cli.board.EmulationMixin;
import dev.airocbridge.cli.board.PeerBoardMixin;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.common.Seconds;
import dev.airocbridge.cli.gatt.DiscoveryMixin;
import dev.airocbridge.cli.peer.PeerMixin;
import dev.airocbridge.cli.peer.SecurityMixin;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.host.HostOptions;
import dev.airocbridge.uuid.Uuid;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "bench",
        description = {
            "Measure GATT throughput or latency, and say what limits it.",
            "With no port it runs two emulated boards. A comma-separated list in --mode, --size, --mtu, --phy,"
                    + " --interval-ms or --baud makes a sweep."
        },
        footer = {
            "%nExamples:",
            "  airoc bench                                                Two emulated boards",
            "  airoc bench --port /dev/ttyUSB0 --peer-port /dev/ttyUSB2   Two real ones",
            "  airoc bench --port COM5 --peer TPUT                        Against Infineon's TPUT firmware",
            "  airoc bench --port COM5 --advertise --protocol silabs      With a phone's Simplicity Connect app",
            "  airoc bench --size 20,100,244 --phy 1M,2M --report r.html  A sweep, with charts",
            "  airoc bench --mode ping --eatt                             Round trips on Enhanced ATT",
            "  airoc bench --l2cap --size 2000                            SDUs on a credit-based channel",
            "  airoc bench --links 4                                      Four peripherals on one central",
            "  airoc bench --virtual --usb-latency-ms 16 --tune           What if? The best settings, at once",
            "  airoc bench --port COM5 --peer TPUT --baseline good.json   Fail if it is slower than before"
        })
public final class BenchCommand extends Job {
    /** Marks an option that says what to measure, for {@link BenchHelp}. */
    static final int RUN = -5;

    private static final int MOST_LINKS = 16;
    private static final int DAY_SECONDS = 24 * 3600;
    private static final Duration FOR_A_PERSON = Duration.ofMinutes(2);

    @Option(
            names = "--mode",
            paramLabel = "MODE",
            split = ",",
            hideParamSyntax = true,
            order = RUN,
            description =
                    "notify, indicate, write, duplex or ping. Default: notify; write for the bumble and nordic protocols.")
    private List<Mode> modes = new ArrayList<>();

    @Option(
            names = "--size",
            paramLabel = "BYTES",
            split = ",",
            hideParamSyntax = true,
            order = RUN,
            description = "Bytes in a value, 4 to 512. Default: what fills whole packets, usually 244.")
    private List<Integer> sizes = new ArrayList<>();

    @Option(
            names = "--mtu",
            paramLabel = "BYTES",
            split = ",",
            hideParamSyntax = true,
            order = RUN,
            description = "The ATT MTU offered, 23 to 517. Default: 247, or what --size needs.")
    private List<Integer> mtus = new ArrayList<>();

    @Option(
            names = "--phy",
            paramLabel = "PHY",
            split = ",",
            hideParamSyntax = true,
            order = RUN,
            description = "1M, 2M, coded-s2 or coded-s8. Default: 2M.")
    private List<String> phys = new ArrayList<>();

    @Option(
            names = "--interval-ms",
            paramLabel = "MS",
            split = ",",
            hideParamSyntax = true,
            order = RUN,
            description = "The connection interval, 7.5 to 4000 in steps of 1.25. Default: 30; 7.5 for indicate and"
                    + " ping.")
    private List<Double> intervals = new ArrayList<>();

    @Option(
            names = "--data-length",
            paramLabel = "BYTES",
            order = RUN,
            description = "The longest LE packets, 27 to 251. Default: 251.")
    private int dataLength = Plan.DEFAULT.dataLength();

    @Option(names = "--no-pack", order = RUN, description = "Never put several notifications in one PDU.")
    private boolean noPack;

    @Option(names = "--eatt", order = RUN, description = "Use an Enhanced ATT bearer, which needs encryption.")
    private boolean eatt;

    @Option(names = "--bredr", order = RUN, description = "Use GATT over BR/EDR in place of LE.")
    private boolean bredr;

    @Option(names = "--seconds", paramLabel = "S", order = RUN, description = "How long a run is measured. Default: 5.")
    private double seconds = (double) Plan.DEFAULT.length().toSeconds();

    @Option(names = "--warmup", paramLabel = "S", order = RUN, description = "How long it streams first. Default: 1.")
    private double warmup = (double) Plan.DEFAULT.warmup().toSeconds();

    @Option(
            names = "--tune",
            order = RUN,
            description = "Search for the best settings, and print them as options. A --size or --baud is kept;"
                    + " other settings are where the search starts.")
    private boolean tune;

    @Option(
            names = "--characteristic",
            paramLabel = "UUID",
            order = -6,
            description = "With --peer: use this characteristic in place of the TPUT service's.")
    private @Nullable Uuid characteristic;

    @Option(
            names = "--links",
            paramLabel = "N",
            order = RUN,
            description =
                    "Run N links at once, to N emulated peripherals, 1 to 16. With boards, repeat --peer-port or --peer.")
    @Nullable
    Integer links;

    @Mixin
    private ChannelMixin channel;

    @Mixin
    PeerBoardMixin peerBoards;

    @Option(
            names = "--peer-firmware",
            paramLabel = "F.hcd",
            order = -8,
            description = "Load this patch into the second board, in place of any --firmware.")
    @Nullable
    Path peerFirmware;

    @Option(
            names = "--virtual",
            order = RUN,
            description = "Run emulated boards on a virtual clock: at once, whatever this machine's load, and with the"
                    + " same figures each time.")
    boolean virtual;

    @Option(
            names = "--advertise",
            order = -7,
            description = "Be the peripheral: advertise the --protocol, and wait for a remote central or a phone.")
    boolean advertise;

    @Option(
            names = "--wait",
            paramLabel = "SECONDS",
            order = 701,
            description = "How long a remote device may take to connect to us, subscribe or start sending. Default:"
                    + " 10; 120 with --advertise.")
    private @Nullable Double wait;

    @Mixin
    private ProtocolMixin protocol;

    @Mixin
    ControllerMixin board;

    @Mixin
    PeerMixin peer;

    @Mixin
    SecurityMixin security;

    @Mixin
    EmulationMixin emulation;

    @Mixin
    private BenchOutput output;

    /** Picocli calls it as it builds the command's model. */
    @Spec
    void setModel(CommandSpec model) {
        BenchHelp.addHeadings(model);
    }

    @Mixin
    private DiscoveryMixin discovery;

    @Override
    public int run() {
        Grid grid = grid();
        Plan plan = plan();
        Selection selection = plan.selection();
        List<Settings> all = grid.all().stream()
                .map(settings -> selection.apply(settings, selection.assumed(), channel.isOn()))
                .toList();
        check(all, selection);
        output.check(modes.stream().anyMatch(Mode::isRoundTrip));
        HostOptions options = discovery.apply(HostOptions.defaults().withPacking(!noPack));
        if (noPack) {
            options = options.withClientFeatures(Set.of()); // so that a remote server does not pack either
        }
        if (bredr || advertise) { // in these modes our GATT client does not start the MTU exchange
            options = options.withMtu((channel.isOn() ? Settings.DEFAULT : all.get(0)).mtuToOffer(!bredr));
        }
        BenchProgress progress = new BenchProgress(err(), virtual);
        Benchmark benchmark;
        try {
            benchmark = new Benchmark(new BenchBoards(this).open(options, plan), plan, progress);
        } catch (ControllerException failure) {
            output.publishFailure(String.valueOf(failure.getMessage()));
            throw failure;
        }
        try {
            if (tune) {
                benchmark.tune(grid);
            } else {
                benchmark.sweep(all);
            }
        } catch (BluetoothException failure) {
            progress.clear();
            if (benchmark.report().runs().isEmpty()) {
                output.publishFailure(String.valueOf(failure.getMessage()));
            } else {
                output.publish(benchmark.report());
            }
            throw failure;
        }
        progress.clear();
        return output.publish(benchmark.report());
    }

    private Grid grid() {
        List<Integer> bauds = board.bauds();
        sizes.forEach(size -> Require.inRange("--size", size, NumberedValues.MIN_LENGTH, channel.longestValue()));
        int mostMtu = channel.isOn() ? Channel.MOST : AttBearer.MAX_MTU;
        mtus.forEach(mtu -> Require.inRange("--mtu", mtu, AttBearer.DEFAULT_MTU, mostMtu));
        // Zero would be taken for "automatic".

        Require.that(intervals.stream().noneMatch(ms -> ms == 0), "--interval-ms must be from 7.5 to 4000, not 0");
        Require.that(!bauds.contains(0), "--baud cannot be 0");
        return new Grid(modes, sizes, mtus, phys.stream().map(Radio::parse).toList(), intervals, bauds);
    }

    private Plan plan() {
        Require.that(seconds >= 0.1 && seconds <= 30 * DAY_SECONDS, "--seconds must be from 0.1 to 2592000");
        Require.that(warmup >= 0 && warmup <= DAY_SECONDS, "--warmup must be from 0 to 86400");
        return new Plan(
                        Duration.ofMillis(Math.round(seconds * 1000)),
                        Duration.ofMillis(Math.round(warmup * 1000)),
                        dataLength,
                        security.level(),
                        channel.isOn()
                                ? Plan.Bearer.L2CAP
                                : bredr ? Plan.Bearer.BR_EDR : eatt ? Plan.Bearer.EATT : Plan.Bearer.ATT,
                        characteristic,
                        wait != null ? Seconds.of("--wait", wait) : advertise ? FOR_A_PERSON : Plan.DEFAULT.timeout())
                .withChannel(channel.channel())
                .withSelection(protocol.selection(
                        modes.isEmpty(), !spec.commandLine().getParseResult().hasMatchedOption("--seconds")));
    }

    private void checkProtocol(List<Settings> all, Selection selection) {
        if (selection.assumed() != ProtocolKind.TPUT) {
            for (String option : List.of("--bredr", "--eatt", "--characteristic")) {
                refuse(
                        spec.commandLine().getParseResult().hasMatchedOption(option),
                        option + " is for the tput protocol, not " + selection.assumed());
            }
        }
        if (selection.rate() != null) {
            refuse(tune, "--tune searches for the highest goodput, so it cannot go with --rate");
            boolean modeIsKnown = !peer.isGiven() || !modes.isEmpty() || selection.kind() != null;
            refuse(
                    modeIsKnown
                            && all.stream()
                                    .map(Settings::mode)
                                    .anyMatch(mode -> advertise
                                            ? !mode.peripheralSends()
                                            : peer.isGiven() && !mode.centralSends()),
                    "--rate paces what our board sends, and in this --mode it only receives");
        }
    }

    private void check(List<Settings> all, Selection selection) {
        checkProtocol(all, selection);
        boolean bumble = selection.kind() == ProtocolKind.BUMBLE;
        if (bredr) {
            for (String option : List.of("--phy", "--interval-ms", "--data-length", "--eatt")) {
                refuse(
                        spec.commandLine().getParseResult().hasMatchedOption(option),
                        option + " is for LE, not --bredr");
            }
            refuse(mtus.size() > 1, "with --bredr, --mtu takes one value");
            refuse(mtus.stream().anyMatch(mtu -> mtu < 48), "with --bredr, --mtu must be at least 48");
        }
        boolean roundTrips = modes.stream().anyMatch(Mode::isRoundTrip);
        if (channel.isOn()) {
            for (String option : List.of("--bredr", "--eatt", "--no-pack", "--characteristic")) {
                refuse(
                        spec.commandLine().getParseResult().hasMatchedOption(option),
                        option + " is for ATT, not --l2cap");
            }
            refuse(
                    roundTrips && !bumble,
                    "a channel has no round trips: with --l2cap the modes are notify, write and duplex");
        }
        if (links != null) {
            Require.inRange("--links", links, 1, MOST_LINKS);
        }
        if ((links != null && links > 1) || peerBoards.count() > 1 || peer.count() > 1) {
            refuse(bredr, "several links are for LE, not --bredr");
            refuse(advertise, "several links need our board to be the central, so not --advertise");
            refuse(
                    roundTrips,
                    "round trips are timed on one link: with several the modes are notify, write and duplex");
        }
        refuse(tune && modes.size() > 1, "--tune takes one --mode");
        refuse(characteristic != null && !peer.isGiven(), "--characteristic needs --peer");
        if (advertise) {
            refuse(tune || all.size() > 1, "--advertise makes one run: the remote central decides when to connect");
            refuse(modes.contains(Mode.PING) && !bumble, "a ping comes from the central; use --peer or --peer-port");
        }
    }

    private void refuse(boolean wrong, String mistake) {
        if (wrong) {
            throw usage(mistake);
        }
    }
}
