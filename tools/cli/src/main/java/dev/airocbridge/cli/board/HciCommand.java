package dev.airocbridge.cli.board;

import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.RawController;
import dev.airocbridge.hci.spec.Reply;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code airoc hci}. */
@Command(
        name = "hci",
        description = {
            "Send one raw command and print the decoded reply.",
            "A chip that answers is not reset, before or after, so commands can build on each other. The exit code is 1"
                    + " if the chip refuses.",
            "A chip that has just entered download mode takes nothing before Reset, so start with 'airoc hci reset'."
        },
        footer = {
            "%nExamples:",
            "  airoc hci --port emulator read-local-version-information",
            "  airoc hci --port /dev/ttyUSB0 0xFC4D 00 00 20 00 10      Read 16 bytes of RAM",
            "  airoc hci --port /dev/ttyUSB0 0x08 0x0003                OGF and OCF, as for hcitool",
            "  airoc hci --port /dev/ttyUSB0 01 09 10 00 --json         A whole packet"
        })
final class HciCommand extends Job {
    private static final byte[] RESET = {0x01, 0x03, 0x0C, 0x00};

    @Parameters(
            paramLabel = "COMMAND",
            arity = "1..*",
            description = "An opcode in hex, a command's name or OGF OCF, then its parameter bytes; or a whole H4"
                    + " packet. 'list' prints the names.")
    private List<String> words;

    @Option(names = "--timeout-ms", paramLabel = "MS", description = "How long the reply may take. Default: 2000.")
    private int timeoutMillis = 2000;

    @Option(
            names = "--listen-ms",
            paramLabel = "MS",
            description = "Also print the events of this long. Default: 1000 after a Command Status, otherwise 0.")
    private @Nullable Integer listenMillis;

    @Option(
            names = "--force",
            description = "Allow a command that erases flash, or writes the factory section or one-time memory.")
    private boolean force;

    @Mixin
    private ControllerMixin controller;

    @Override
    public int run() {
        if (RawCommand.asksForList(words)) {
            if (json) {
                print(RawCommand.knownAsJson());
            } else {
                RawCommand.printKnown(out());
            }
            return Exit.OK;
        }
        HciExchange exchange = new HciExchange(this, words, timeoutMillis, listenMillis, force);
        boolean reset = Arrays.equals(exchange.command().toH4(), RESET);
        ControllerOptions options = controller.options();
        RawController chip = own(reset ? RawController.openWithReset(options) : RawController.open(options));
        chip.warnings().forEach(this::warn);
        chip.onEvent(exchange::hear);
        Reply reply = chip.resetReply()
                .filter(any -> reset)
                .map(first -> exchange.listenAfter(first, chip.timebase()))
                .orElseGet(() -> exchange.send(chip, chip.timebase()));
        if (json) {
            print(exchange.toJson(reply));
        } else {
            exchange.print(reply, out());
        }
        chip.close();
        chip.captureFailure().ifPresent(failure -> {
            throw failure;
        });
        return reply.isSuccess() ? Exit.OK : Exit.BAD_RESULT;
    }
}
