package dev.airocbridge.cli.board;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.cli.common.Facts;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.common.Json;
import dev.airocbridge.cli.common.StateDirectory;
import dev.airocbridge.hci.airoc.FirmwareFile;
import dev.airocbridge.hci.airoc.FlashJob;
import dev.airocbridge.hci.airoc.FlashReport;
import dev.airocbridge.hci.airoc.HexImage;
import dev.airocbridge.hci.airoc.Segment;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.RawController;
import dev.airocbridge.hci.util.Text;
import java.io.File;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code airoc firmware flash}. */
@Command(
        name = "flash",
        description = {
            "Program flash through a minidriver, check it by CRC, and reboot the chip.",
            "Put the board into download mode first: hold Recover, press and release Reset, let go of Recover. With"
                    + " --reset-command that is done for you. The"
                    + " factory section holds the device address and keys; an image that writes there is refused"
                    + " unless an option says what to do. Before it is erased or overwritten, it is saved under the state directory."
        },
        footer = {
            "%nExamples:",
            "  airoc firmware flash app.hex --minidriver minidriver.hex --port /dev/ttyUSB0 --skip-factory",
            "  airoc firmware flash full.hex --minidriver minidriver.hex --port COM5 --baud 3000000 --erase-chip"
        })
final class FirmwareFlash extends Job {
    @Parameters(paramLabel = "FILE", description = "The application, as Intel HEX or .hcd.")
    private Path path;

    @Option(
            names = "--minidriver",
            paramLabel = "FILE",
            required = true,
            description = "The chip's minidriver, as Intel HEX, from its SDK.")
    private Path minidriver;

    @Option(names = "--skip-factory", description = "Leave out what the image has for the factory section.")
    private boolean skipFactory;

    @Option(names = "--overwrite-factory", description = "Write the image's factory section over the board's.")
    private boolean overwriteFactory;

    @Option(names = "--erase-chip", description = "Erase all flash first, the factory section too.")
    private boolean eraseChip;

    @Option(
            names = "--force",
            description = "Write the image although its headers, or the chip's, say that the board would not boot.")
    private boolean force;

    @Mixin
    private ControllerMixin controller;

    @Override
    public int run() {
        FlashJob job = FlashJob.of(FirmwareFile.read(path), HexImage.read(minidriver), factory())
                .withForce(force)
                .withBackup(controller.stateDir().resolve("factory"), this::tellOfBackup);
        ControllerOptions options = controller.optionsWithoutSaved("firmware", "address", "transport");
        if (eraseChip || overwriteFactory) {
            StateDirectory.requireWritable(controller.stateDir().resolve("factory"), "the old factory section");
        }
        FlashReport report = RawController.flash(options, job);
        int bytes = report.written().stream().mapToInt(Segment::size).sum();
        report.warnings().forEach(this::warn);
        if (json) {
            ObjectNode node = Json.object()
                    .put("port", options.port().name())
                    .put("sha256", job.image().sha256())
                    .put("written_bytes", bytes)
                    .put("erased", eraseChip)
                    .put("may_not_boot", report.mayNotBoot())
                    .put("baud", report.baud());
            Facts.chips(node, report.chips());
            report.factoryBackup().ifPresent(file -> node.put("factory_backup", file.toString()));
            report.warnings().forEach(node.putArray("warnings")::add);
            Facts.identity(node.putObject("before"), report.chip(), report.chips());
            FirmwareCommand.addRanges(node, report.written());
            print(FirmwareCommand.addPhases(node, report.phases()));
        } else {
            Facts.line(out(), "port", "%s", options.port().name());
            Facts.line(out(), "chip", "%s", report.chip().map(String::valueOf).orElse(Facts.names(report.chips())));
            Facts.line(
                    out(),
                    "written",
                    "%d bytes at %d baud, %s",
                    bytes,
                    report.baud(),
                    report.mayNotBoot() ? "but the board is not expected to boot" : "verified by CRC");
            report.factoryBackup()
                    .ifPresent(file -> Facts.line(
                            out(), "saved", "the old factory section, in %s", Text.printable(file.toString())));
            Facts.line(out(), "time", "%s", FirmwareCommand.describe(report.phases()));
            Facts.line(
                    out(),
                    "next",
                    "%s",
                    report.mayNotBoot()
                            ? "Flash a whole image that was built for this chip."
                            : options.reset().isPresent()
                                    ? "The board was reset for a normal start."
                                    : "If the new firmware has not started, reset the board with the port closed.");
        }
        return Exit.OK;
    }

    /**
     * Prints how to restore the saved factory section. It runs before anything is erased, since flashing may yet fail.
     */
    private void tellOfBackup(Path file) {
        err().println("The board's factory section is saved. To put it back:");
        err().println(Text.printable(
                "  airoc firmware flash " + quoted(file) + " --minidriver " + quoted(minidriver) + " --port "
                        + quoted(ControllerMixin.portName(controller.boards().settings())) + " --overwrite-factory"));
    }

    /** Quotes an argument for the user's shell. The usual state directory of macOS has a space in its name. */
    private static String quoted(Object argument) {
        String text = argument.toString();
        if (text.matches("[\\w./:\\\\@+=,-]+")) {
            return text;
        }
        return File.separatorChar == '/' ? "'" + text.replace("'", "'\\''") + "'" : '"' + text + '"';
    }

    private FlashJob.Factory factory() {
        if (skipFactory && (overwriteFactory || eraseChip)) {
            throw usage("--skip-factory keeps the factory section, which the other option destroys");
        }
        if (eraseChip) {
            return FlashJob.Factory.ERASE_CHIP;
        } else if (overwriteFactory) {
            return FlashJob.Factory.OVERWRITE;
        }
        return skipFactory ? FlashJob.Factory.SKIP : FlashJob.Factory.PROTECT;
    }
}
