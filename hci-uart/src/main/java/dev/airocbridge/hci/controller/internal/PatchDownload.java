package dev.airocbridge.hci.controller.internal;

import dev.airocbridge.hci.airoc.Chip;
import dev.airocbridge.hci.airoc.Identity;
import dev.airocbridge.hci.airoc.Patch;
import dev.airocbridge.hci.airoc.PatchReport;
import dev.airocbridge.hci.airoc.Phase;
import dev.airocbridge.hci.airoc.Segment;
import dev.airocbridge.hci.airoc.internal.BootCheck;
import dev.airocbridge.hci.airoc.internal.VendorCommands;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.engine.HciEngine;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.time.internal.TimeSource;
import dev.airocbridge.hci.util.Text;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Loads a patch over H4, and leaves the restarted chip reset, on the transport that was asked for. Blocks. */
final class PatchDownload {
    private static final int ROM_BAUD = LineSettings.DEFAULT.baud();
    private static final int APPLICATION_BAUD = 3_000_000;
    /**
     * How long only the ROM's speed is tried after a launch: the slowest known start. Other speeds are noise to a chip
     * that is merely slow.
     */
    private static final Duration USUAL_START = Duration.ofMillis(1500);

    private final HciEngine engine;
    private final ControllerOptions options;
    private final Patch patch;
    private final List<String> warnings;
    private final TimeSource time;
    private final Download download;
    private boolean inRomLoader;

    private record Report(
            Patch patch,
            int baud,
            Optional<Identity> before,
            Identity after,
            Map<Phase, Duration> phases,
            Optional<String> whyNotSent)
            implements PatchReport {}

    PatchDownload(HciEngine engine, ControllerOptions options, Patch patch, List<String> warnings) {
        this.engine = engine;
        this.options = options;
        this.patch = patch;
        this.warnings = warnings;
        this.time = engine.loop().time();
        this.download = new Download(engine, options);
    }

    /**
     * Loads the patch. The report is made later, through the supplier, as reading the chip's 248-byte name is quicker
     * at the working speed.
     *
     * @param earlier the download before a fault; if the chip has kept that patch, it is not sent again
     */
    Supplier<PatchReport> run(@Nullable PatchReport earlier) {
        try {
            return attempt(earlier);
        } catch (RecordWriter.Refused e) {
            // A RomLoader applies a patch only if that was the first thing written to it since the chip started.
            boolean writtenBefore = inRomLoader
                    && e.reply.opcode() == Opcode.LAUNCH_RAM.code()
                    && e.reply.status() == HciStatus.INVALID_PARAMETERS
                    && BootCheck.startsStaticSection(patch.steps().get(0).segment());
            if (!writtenBefore || !download.rebootAndReset(engine.settings().baud())) {
                throw e;
            }
            warnings.add("the loader refused to launch the patch, so the chip was rebooted and given it again.");
            return attempt(earlier);
        }
    }

    private Supplier<PatchReport> attempt(@Nullable PatchReport earlier) {
        boolean h5 = options.transport() == TransportKind.H5;
        if (h5) {
            ChipFinder.tune(engine, engine.settings().withParity(LineSettings.Parity.NONE)); // parity is for H5 only
        }
        Optional<Identity> before;
        try {
            before = download.find().identity();
        } catch (ControllerException e) {
            if (h5 && (e.kind() == Kind.SILENT || e.kind() == Kind.NOT_HCI)) {
                PatchReport kept = alreadyOnH5(earlier, e);
                return () -> kept;
            }
            throw e;
        }
        if (earlier != null && !h5 && stillHas(earlier, before)) {
            return () -> earlier;
        }
        before.ifPresent(this::compareFileName);
        if (before.filter(chip -> needsDownloadMode(chip) && !chip.looksUnpatched())
                .isPresent()) {
            PatchReport kept = keptOnH4(before.get());
            return () -> kept;
        }
        inRomLoader = before.isEmpty();
        boolean downloadMode = before.map(Identity::isDownloadMode).orElse(true);
        int foundAt = engine.settings().baud();
        if (!downloadMode && engine.channel().isUart()) {
            try {
                options.baud().ifPresent(this::speedUp);
            } catch (CancellationException e) {
                BaudSwitch.leaveAt(engine, foundAt);
                throw e;
            }
        }
        int baud = engine.settings().baud();
        write(before, foundAt);
        download.begin(Phase.RESTART, 0);
        awaitRestart(IntStream.of(ROM_BAUD, foundAt, baud, APPLICATION_BAUD)
                .distinct()
                .toArray());
        Map<Phase, Duration> phases = download.finish();
        return () -> checked(new Report(patch, baud, before, Identity.read(engine::send), phases, Optional.empty()));
    }

    private PatchReport checked(PatchReport report) {
        if (report.outcome() == PatchReport.Outcome.NOT_APPLIED) {
            warnings.add("the chip took the patch but still reports its ROM, " + report.after()
                    + ". The patch may be for another chip or revision.");
        }
        return report;
    }

    /**
     * Looks for a chip that has chosen H5 already. It no longer hears H4, and so cannot be patched until it restarts.
     */
    private PatchReport alreadyOnH5(@Nullable PatchReport earlier, ControllerException notOnH4) {
        int first = options.line().baud();
        try {
            H5Start.linkIfOnH5(engine, options, ChipFinder.speeds(options.baud().orElse(first), first));
        } catch (ControllerException e) {
            notOnH4.addSuppressed(e);
            throw notOnH4;
        }
        engine.execute(Command.of(Opcode.RESET)).await();
        Identity chip = Identity.read(engine::send);
        if (earlier != null && stillHas(earlier, Optional.of(chip))) {
            return earlier;
        }
        String reason = engine.name() + " is on H5 already, as " + chip + ", and takes a patch only over H4.";
        if (chip.looksUnpatched()) {
            throw new ControllerException(
                    Kind.UNSUPPORTED,
                    reason + " It has none yet. Power the board off and on, or use it as it is, without a patch.");
        }
        return kept(chip, reason);
    }

    private static boolean needsDownloadMode(Identity chip) {
        return !chip.isDownloadMode() && chip.chips().stream().anyMatch(Chip::patchesInDownloadModeOnly);
    }

    private PatchReport keptOnH4(Identity chip) {
        if (options.transport() == TransportKind.H5) {
            H5Start.link(engine, options, H5Start.FIRST_WAIT, 0, ChipFinder.speeds(options));
            engine.execute(Command.of(Opcode.RESET)).await();
        }
        return kept(chip, engine.name() + " runs as " + chip + ", and takes a patch only in download mode.");
    }

    /**
     * Goes on with the patch that the chip has. The only check possible is of the chip's build number against the
     * file's name.
     */
    private PatchReport kept(Identity chip, String reason) {
        OptionalInt build = patch.intendedBuild();
        String name = Text.printable(patch.name());
        String verdict;
        if (build.isEmpty()) {
            verdict = "It seems to be patched, but it cannot be confirmed that the patch is " + name + ".";
        } else if (build.getAsInt() == chip.build()) {
            verdict = "Its build number agrees with the name of " + name + "; the rest cannot be confirmed.";
        } else {
            verdict = "It has build " + chip.build() + ", so it seems to run another patch than " + name
                    + ", which cannot be confirmed.";
        }
        warnings.add("the patch was not sent: " + reason + " " + verdict
                + " To load it, power the board off and on, or give --reset-command."
                + " In Java: ControllerOptions.withReset.");
        return new Report(patch, engine.settings().baud(), Optional.of(chip), chip, Map.of(), Optional.of(reason));
    }

    /**
     * Whether the chip still runs the patch of the earlier download. A host may have changed its name since, so that is
     * not compared.
     */
    private static boolean stillHas(PatchReport earlier, Optional<Identity> chip) {
        return chip.filter(now -> !now.isDownloadMode()
                        && now.version().equals(earlier.after().version())
                        && now.config().equals(earlier.after().config())
                        && !now.looksUnpatched())
                .isPresent();
    }

    private void compareFileName(Identity chip) {
        int actual = chip.version().lmpSubversion();
        patch.intendedSubversion().ifPresent(intended -> {
            if (intended != actual) {
                warnings.add(String.format(
                        Locale.ROOT,
                        "the patch's name says that it is for LMP subversion 0x%04X, but the chip has 0x%04X (%s).",
                        intended,
                        actual,
                        chip.chipName()));
            }
        });
    }

    /**
     * Tries to reach the working speed before the download. Some chips change speed only once patched; start-up tries
     * again then, and reports any failure.
     */
    private void speedUp(int baud) {
        download.begin(Phase.BAUD, 0);
        if (options.isBaudRequired()) {
            BaudSwitch.toIfPossible(engine, baud, ChipFinder.VERSION);
        } else {
            BaudSwitch.toWorkingSpeed(engine, options, ChipFinder.VERSION, new ArrayList<>());
        }
    }

    private void write(Optional<Identity> before, int foundAt) {
        try {
            download.begin(Phase.MINIDRIVER, 0);
            download.startMinidriver(patch.steps().get(0).segment().address());
            download.write(
                    Phase.WRITE,
                    patch.name(),
                    patch.steps().stream().map(PatchDownload::item).toList());
        } catch (CancellationException e) {
            abandon(foundAt);
            throw e;
        } catch (BluetoothException e) {
            abandon(foundAt);
            boolean wrongMode = before.filter(PatchDownload::needsDownloadMode).isPresent();
            if (wrongMode && engine.fault().isEmpty()) {
                throw new ControllerException(
                        Kind.UNSUPPORTED,
                        "this chip takes a patch only in download mode: reset the board with its CTS low (hold Recover"
                                + " while you press Reset), and try again. As it is, " + e.getMessage(),
                        e);
            }
            throw e;
        }
    }

    /**
     * After a failed download, leaves the chip at a speed where the next program finds it. A {@link RomLoader}, into
     * which Download Minidriver may have taken the chip, ignores Update Baud. So at a speed that nobody would try, it
     * is rebooted; that starts no patch.
     */
    private void abandon(int foundAt) {
        int baud = engine.settings().baud();
        if (!BaudSwitch.leaveAt(engine, foundAt) && !ChipFinder.isUsual(baud)) {
            download.rebootAndReset(foundAt);
        }
    }

    private static RecordWriter.Item item(Patch.Step step) {
        Segment segment = step.segment();
        Command command = step.launch()
                ? VendorCommands.launchRam(segment.address())
                : VendorCommands.writeRam(segment.address(), segment.data());
        return new RecordWriter.Item(step.number(), segment.address(), segment.size(), command);
    }

    private void awaitRestart(int[] speeds) {
        long deadline = time.deadline(options.bootTimeout());
        time.sleep(Download.GOING_DOWN);
        if (options.transport() == TransportKind.H5) {
            // The chip picks its transport by the first bytes that it hears, so no H4 Reset comes first.
            H5Start.link(
                    engine, options, Collections.min(List.of(USUAL_START, options.bootTimeout())), deadline, speeds);
            engine.execute(Command.of(Opcode.RESET)).await();
            return;
        }
        ChipFinder.tune(engine, ROM_BAUD);
        if (download.answersBy(ChipFinder.RESET, Math.min(deadline, time.deadline(USUAL_START)))) {
            return;
        }
        for (int i = 1; download.awaitClearToSend(deadline); i++) {
            if (ChipFinder.tune(engine, speeds[i % speeds.length]) && ChipFinder.answers(engine, ChipFinder.RESET, 2)) {
                return;
            }
        }
        throw new ControllerException(
                Kind.SILENT,
                engine.name() + " took the patch but did not answer Reset within "
                        + options.bootTimeout().toMillis() + " ms of its launch. The patch may be for another chip, or"
                        + " be an application, which 'airoc monitor' can watch; power the board off and on. A slow board needs a longer --boot-timeout."
                        + " In Java: ControllerOptions.withBootTimeout.");
    }
}
