package dev.airocbridge.cli.board;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.cli.common.Choice;
import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.cli.common.Facts;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.common.Json;
import dev.airocbridge.hci.airoc.Chip;
import dev.airocbridge.hci.airoc.FirmwareFile;
import dev.airocbridge.hci.airoc.Patch;
import dev.airocbridge.hci.airoc.PatchReport;
import dev.airocbridge.hci.airoc.Phase;
import dev.airocbridge.hci.airoc.Segment;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.util.Text;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code airoc firmware}. */
@Command(
        name = "firmware",
        description = "Check a firmware file, load a RAM patch, or program or read flash.",
        synopsisSubcommandLabel = "COMMAND",
        subcommands = {
            FirmwareCommand.Inspect.class,
            FirmwareCommand.Load.class,
            FirmwareFlash.class,
            FirmwareRead.class
        },
        footer = {
            "%nExamples:",
            "  airoc firmware inspect BCM4345C0.hcd",
            "  airoc firmware load BCM4345C0.hcd --port /dev/ttyUSB0 --baud 3000000",
            "  airoc firmware flash app.hex --minidriver minidriver.hex --port /dev/ttyUSB0",
            "  airoc firmware read copy.hex --minidriver minidriver.hex --port /dev/ttyUSB0"
        })
final class FirmwareCommand {
    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    @Command(
            name = "inspect",
            description = "Check an .hcd or Intel HEX file from end to end, and describe it. No board is needed.",
            footer = {"%nExamples:", "  airoc firmware inspect BCM4345C0.hcd", "  airoc firmware inspect app.hex --json"
            })
    static final class Inspect extends Job {
        private static final int RANGES_SHOWN = 8;

        @Parameters(paramLabel = "FILE", description = "An .hcd or .hex file.")
        private Path path;

        @Override
        public int run() {
            FirmwareFile file = FirmwareFile.read(path);
            List<Segment> ranges = file.segments();
            if (json) {
                ObjectNode node = Json.object()
                        .put("format", file instanceof Patch ? "hcd" : "hex")
                        .put("records", file.records())
                        .put("launches", file.launches())
                        .put("payload_bytes", file.payloadBytes())
                        .put("sha256", file.sha256());
                addRanges(node, ranges);
                print(node);
                return Exit.OK;
            }
            Facts.line(out(), "file", "%s", Text.printable(file.name()));
            Facts.line(out(), "kind", "%s", kind(file));
            Facts.line(out(), "records", "%d", file.records());
            Facts.line(out(), "launches", "%d", file.launches());
            Facts.line(out(), "payload", "%d bytes", file.payloadBytes());
            Facts.line(out(), "sha256", "%s", file.sha256());
            for (int i = 0; i < Math.min(ranges.size(), RANGES_SHOWN); i++) {
                Facts.line(out(), i == 0 ? "writes" : "", "%s", ranges.get(i));
            }
            if (ranges.size() > RANGES_SHOWN) {
                Facts.line(out(), "", "and %d more ranges, which --json lists", ranges.size() - RANGES_SHOWN);
            }
            return Exit.OK;
        }

        private static String kind(FirmwareFile file) {
            if (!(file instanceof Patch patch)) {
                return "Intel HEX";
            }
            String chips = Chip.table().stream()
                    .filter(chip -> chip.lmpSubversions()
                            .contains(patch.intendedSubversion().orElse(-1)))
                    .map(Chip::name)
                    .collect(Collectors.joining(" or "));
            return (patch.isFlashImage() ? ".hcd application for flash" : ".hcd patch for RAM")
                    + (chips.isEmpty() ? "" : "; by its name, for a " + chips);
        }
    }

    @Command(
            name = "load",
            description = {
                "Load a patch into RAM, where it stays until the chip loses power or is reset by its pin.",
                "It is sent at --baud, or in download mode at --init-baud. The exit code is 1 if the chip still reports"
                        + " its ROM afterwards."
            },
            footer = {
                "%nExamples:",
                "  airoc firmware load BCM4345C0.hcd --port /dev/ttyUSB0 --baud 3000000",
                "  airoc firmware load CYW55560A1.hcd --port /dev/ttyUSB0 --init-baud 921600"
            })
    static final class Load extends Job {
        @Parameters(paramLabel = "FILE", description = "An .hcd patch.")
        private Path path;

        @Mixin
        private ControllerMixin controller;

        @Override
        public int run() {
            Patch patch = Patch.read(path);
            ControllerOptions options = controller.optionsWithoutSaved("firmware");
            if (options.firmware().isPresent()) {
                throw usage("name the patch once, without --firmware");
            }
            PatchReport report =
                    controller.open(options.withFirmware(patch)).patchReport().orElseThrow();
            if (report.whyNotSent().isPresent()) {
                throw new ControllerException(
                        ControllerException.Kind.UNSUPPORTED,
                        report.whyNotSent().get() + " Power the board off and on, or give --reset-command.");
            }
            if (json) {
                ObjectNode node = Json.object()
                        .put("port", options.port().name())
                        .put("outcome", Choice.name(report.outcome()))
                        .put("sha256", patch.sha256())
                        .put("payload_bytes", patch.payloadBytes())
                        .put("baud", report.baud())
                        .put("download_mode", report.wasDownloadMode());
                Facts.identity(
                        node.putObject("before"),
                        report.before(),
                        report.after().chips());
                Facts.identity(node.putObject("after"), report.after());
                print(addPhases(node, report.phases()));
            } else {
                Facts.line(out(), "port", "%s", options.port().name());
                Facts.line(
                        out(),
                        "sent",
                        "%d bytes in %d records at %d baud%s",
                        patch.payloadBytes(),
                        patch.records(),
                        report.baud(),
                        report.wasDownloadMode() ? ", in download mode" : "");
                report.before().ifPresent(chip -> Facts.line(out(), "before", "%s", chip));
                Facts.line(out(), "after", "%s", report.after());
                Facts.line(out(), "time", "%s", describe(report.phases()));
                Facts.line(out(), "patch", "%s", describe(report.outcome()));
            }
            return report.outcome() == PatchReport.Outcome.NOT_APPLIED ? Exit.BAD_RESULT : Exit.OK;
        }
    }

    private static String describe(PatchReport.Outcome outcome) {
        return switch (outcome) {
            case APPLIED -> "applied";
            case UNCHANGED -> "unchanged: the chip had this patch already, or has kept another";
            case NOT_APPLIED -> "NOT applied";
        };
    }

    static String describe(Map<Phase, Duration> phases) {
        Duration total = phases.values().stream().reduce(Duration.ZERO, Duration::plus);
        Stream<String> parts = phases.entrySet().stream()
                .map(phase ->
                        Choice.name(phase.getKey()) + " " + phase.getValue().toMillis());
        return total.toMillis() + " ms: " + parts.collect(Collectors.joining(", "));
    }

    static ObjectNode addPhases(ObjectNode node, Map<Phase, Duration> phases) {
        ObjectNode times = node.putObject("phases_ms");
        phases.forEach((phase, time) -> times.put(Choice.name(phase), Facts.millis(time)));
        return node;
    }

    static void addRanges(ObjectNode node, List<Segment> ranges) {
        ArrayNode list = node.putArray("ranges");
        ranges.forEach(range -> list.addObject()
                .put("address", range.address())
                .put("bytes", range.size())
                .put("crc32", range.crc32()));
    }
}
