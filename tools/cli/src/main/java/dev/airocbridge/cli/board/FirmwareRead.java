package dev.airocbridge.cli.board;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.cli.common.Facts;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.common.Json;
import dev.airocbridge.hci.airoc.FlashCopy;
import dev.airocbridge.hci.airoc.FlashRead;
import dev.airocbridge.hci.airoc.HexImage;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.RawController;
import dev.airocbridge.hci.util.Text;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code airoc firmware read}. */
@Command(
        name = "read",
        description = {
            "Copy flash to an Intel HEX file through a minidriver, check it by CRC, and reboot the chip.",
            "The copy holds the board's address and keys. 'airoc firmware flash --erase-chip' takes a whole one back."
        },
        footer = {
            "%nExamples:",
            "  airoc firmware read all.hex --minidriver minidriver.hex --port /dev/ttyUSB0 --baud 3000000",
            "  airoc firmware read part.hex --minidriver mini.hex --port COM5 --from 0x500000 --length 1024"
        })
final class FirmwareRead extends Job {
    @Parameters(paramLabel = "OUT.hex", description = "The file to write.")
    private Path path;

    @Option(
            names = "--minidriver",
            paramLabel = "FILE",
            required = true,
            description = "The chip's minidriver, as Intel HEX, from its SDK.")
    private Path minidriver;

    @Option(names = "--from", paramLabel = "ADDRESS", description = "In hex with 0x. Default: the start of the flash.")
    private @Nullable String from;

    @Option(
            names = "--length",
            paramLabel = "N",
            description = "How many bytes, in decimal or with 0x. Default: up to the end of the flash.")
    private @Nullable String length;

    @Mixin
    private ControllerMixin controller;

    @Override
    public int run() {
        FlashRead job = job();
        ControllerOptions options = controller.optionsWithoutSaved("firmware", "address", "transport");
        FlashCopy copy = RawController.readFlash(options, job);
        Thread.interrupted(); // Ctrl-C during the reboot must not cost the finished copy
        copy.writeHex(path);
        copy.warnings().forEach(this::warn);
        if (json) {
            ObjectNode node = Json.object()
                    .put("port", options.port().name())
                    .put("file", path.toString())
                    .put("read_bytes", copy.content().size())
                    .put("baud", copy.baud());
            Facts.chips(node, copy.chips());
            FirmwareCommand.addRanges(node, List.of(copy.content()));
            copy.warnings().forEach(node.putArray("warnings")::add);
            print(FirmwareCommand.addPhases(node, copy.phases()));
        } else {
            Facts.line(out(), "port", "%s", options.port().name());
            Facts.line(out(), "chip", "%s", Facts.names(copy.chips()));
            Facts.line(out(), "read", "%s at %d baud, confirmed by CRC", copy.content(), copy.baud());
            Facts.line(out(), "file", "%s", Text.printable(path.toString()));
            Facts.line(out(), "time", "%s", FirmwareCommand.describe(copy.phases()));
        }
        return Exit.OK;
    }

    private FlashRead job() {
        if (from != null && !from.matches("0[xX]\\p{XDigit}{1,8}")) {
            throw usage("--from takes an address in hex with 0x, such as 0x500000, not '" + from + "'");
        } else if (length != null && !length.matches("0[xX]\\p{XDigit}{1,8}|\\d{1,12}")) {
            throw usage("--length takes a number of bytes, such as 1024 or 0x400, not '" + length + "'");
        }
        FlashRead job = FlashRead.of(HexImage.read(minidriver));
        job = from == null ? job : job.withFrom(number(from));
        return length == null ? job : job.withLength((int) Math.min(number(length), Integer.MAX_VALUE));
    }

    private static long number(String text) {
        return text.matches("\\d+") ? Long.parseLong(text) : Long.decode(text);
    }
}
