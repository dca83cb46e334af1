package dev.airocbridge.cli.board;

import dev.airocbridge.cli.common.Choice;
import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.ChipModel;
import dev.airocbridge.emulator.Defect;
import dev.airocbridge.emulator.Direction;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.emulator.Faults;
import dev.airocbridge.hci.util.Require;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options that describe emulated boards and their faults. */
public final class EmulationMixin {
    private static final double LONGEST_SECONDS = 24 * 3600;

    @Spec
    private CommandSpec own;

    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(
            names = "--chip",
            paramLabel = "CHIP",
            description = "CYW20706, 20719, 20819, 20820, 43455 or 5557x. Default: CYW20819.")
    private @Nullable String chip;

    @Option(names = "--unpaced", description = "No UART time, USB latency or air time.")
    private boolean unpaced;

    @Option(names = "--usb-latency-ms", paramLabel = "MS", description = "The USB bridge's delay. Default: 1.")
    private double usbLatencyMs = 1;

    @Option(names = "--acl-count", paramLabel = "N", description = "LE buffers. Default: the chip's.")
    private @Nullable Integer aclCount;

    @Option(names = "--acl-size", paramLabel = "N", description = "Bytes in an LE buffer. Default: 251.")
    private @Nullable Integer aclSize;

    @Option(names = "--shared-buffers", description = "LE uses the BR/EDR buffers.")
    private boolean sharedBuffers;

    @Option(names = "--coded-phy", description = "Add the Coded PHY to a chip that lacks it.")
    private boolean codedPhy;

    @Option(names = "--seed", paramLabel = "N", description = "Decides every random choice. Default: 0.")
    private long seed;

    @Option(
            names = "--frame-loss",
            paramLabel = "SHARE",
            description = "H5 frames lost or damaged each way; 0.01 is 1%%.")
    private double frameLoss;

    @Option(names = "--byte-loss", paramLabel = "SHARE", description = "Bytes to the host that are lost.")
    private double byteLoss;

    @Option(names = "--byte-errors", paramLabel = "SHARE", description = "Bytes to the host that are changed.")
    private double byteErrors;

    @Option(
            names = "--stray-bytes",
            paramLabel = "SHARE",
            description = "Packets to the host with a stray byte in front.")
    private double strayBytes;

    @Option(names = "--packet-errors", paramLabel = "SHARE", description = "Radio packets that fail their CRC.")
    private double packetErrors;

    @Option(
            names = "--link-failures",
            paramLabel = "SHARE",
            description = "New LE links that fail to establish (0x3E).")
    private double linkFailures;

    @Option(names = "--highest-clean-baud", paramLabel = "N", description = "Damage bytes above this speed.")
    private int highestCleanBaud = Integer.MAX_VALUE;

    @Option(
            names = "--stall-every",
            paramLabel = "SECONDS",
            description = "Stall the UART at random, this far apart on average.")
    private @Nullable Double stallEvery;

    @Option(
            names = "--hardware-error-every",
            paramLabel = "SECONDS",
            description = "Report a Hardware Error at random, this far apart on average.")
    private @Nullable Double hardwareErrorEvery;

    @Option(
            names = "--restart-every",
            paramLabel = "SECONDS",
            description = "Restart the chip at random, this far apart on average.")
    private @Nullable Double restartEvery;

    @Option(
            names = "--unplug-every",
            paramLabel = "SECONDS",
            description = "Unplug and replug the board at random, this far apart on average.")
    private @Nullable Double unplugEvery;

    @Option(
            names = "--outage-ms",
            paramLabel = "MS",
            description = "How long a stall or an unplugging lasts. Default: 500.")
    private int outageMs = 500;

    @Option(
            names = "--defect",
            paramLabel = "NAME",
            split = ",",
            completionCandidates = DefectNames.class,
            description = "A lasting defect: ${COMPLETION-CANDIDATES}.")
    private List<String> defects = new ArrayList<>();

    /** The defects as they are typed. */
    static final class DefectNames implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return Arrays.stream(Defect.values()).map(Choice::label).iterator();
        }
    }

    /** One of these options that the user gave, for a command to refuse when its boards are real. */
    public Optional<String> anyGiven() {
        return own.options().stream()
                .map(option -> option.longestName())
                .filter(name -> command.commandLine().getParseResult().hasMatchedOption(name))
                .findFirst();
    }

    /** Adds a board with these options on top of the caller's. A bad value throws IllegalArgumentException. */
    public Board addBoard(Emulator emulator, BoardOptions.Builder options) {
        Require.that(usbLatencyMs >= 0 && usbLatencyMs <= 1000, "--usb-latency-ms must be from 0 to 1000");
        options.usbLatency(Duration.ofNanos(Math.round(usbLatencyMs * 1e6)))
                .unpaced(unpaced)
                .sharedBuffers(sharedBuffers)
                .seed(seed)
                .frameLoss(share("--frame-loss", frameLoss))
                .defects(defects.stream()
                        .map(name -> Choice.of(Defect.class, "--defect", name))
                        .toArray(Defect[]::new));
        if (chip != null) {
            options.chip(ChipModel.parse(chip));
        }
        if (codedPhy) {
            options.codedPhy(true);
        }
        if (aclCount != null) {
            options.aclCount(Require.inRange("--acl-count", aclCount, 1, 255));
        }
        if (aclSize != null) {
            options.aclSize(Require.inRange("--acl-size", aclSize, 27, 1021));
        }
        Board board = emulator.addBoard(options.build());
        startFaults(board.faults());
        return board;
    }

    public boolean losesFrames() {
        return frameLoss > 0;
    }

    private void startFaults(Faults faults) {
        Duration outage = Duration.ofMillis(Require.inRange("--outage-ms", outageMs, 1, 3_600_000));
        faults.loseBytes(Direction.TO_HOST, share("--byte-loss", byteLoss));
        faults.changeBytes(Direction.TO_HOST, share("--byte-errors", byteErrors));
        faults.strayBytes(Direction.TO_HOST, share("--stray-bytes", strayBytes));
        faults.packetErrors(share("--packet-errors", packetErrors));
        faults.failLinks(share("--link-failures", linkFailures));
        faults.highestCleanBaud(highestCleanBaud);
        every(faults, "--stall-every", stallEvery, () -> faults.stall(outage));
        every(faults, "--hardware-error-every", hardwareErrorEvery, faults::hardwareError);
        every(faults, "--restart-every", restartEvery, faults::restart);
        every(faults, "--unplug-every", unplugEvery, () -> faults.unplug(outage));
    }

    private static void every(Faults faults, String option, @Nullable Double seconds, Runnable fault) {
        if (seconds != null) {
            faults.atRandom(interval(option, seconds), fault);
        }
    }

    static Duration interval(String option, double seconds) {
        Require.that(seconds >= 0.01 && seconds <= LONGEST_SECONDS, option + " must be from 0.01 to 86400 seconds");
        return Duration.ofMillis(Math.round(seconds * 1000));
    }

    private static double share(String option, double value) {
        Require.that(value >= 0 && value <= 1, option + " must be from 0 to 1, where 0.01 is 1%; not " + value);
        return value;
    }
}
