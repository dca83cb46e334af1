package dev.airocbridge.cli.board;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.common.Json;
import dev.airocbridge.hci.controller.RawController;
import dev.airocbridge.hci.spec.Event;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.spec.Reply;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.hci.util.Text;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicLong;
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
                    + " if the chip refuses."
        },
        footer = {
            "%nExamples:",
            "  airoc hci --port emulator read-local-version-information",
            "  airoc hci --port /dev/ttyUSB0 0xFC4D 00 00 20 00 10      Read 16 bytes of RAM",
            "  airoc hci --port /dev/ttyUSB0 01 09 10 00 --json         A whole packet"
        })
final class HciCommand extends Job {
    private static final int MAX_EVENTS = 10_000;
    private static final int LONGEST_WAIT_MILLIS = 3_600_000;

    @Parameters(
            paramLabel = "COMMAND",
            arity = "1..*",
            description = "An opcode in hex or a command's name, then its parameter bytes; or a whole H4 packet.")
    private List<String> words;

    @Option(names = "--timeout-ms", paramLabel = "MS", description = "How long the reply may take. Default: 2000.")
    private int timeoutMillis = 2000;

    @Option(
            names = "--listen-ms",
            paramLabel = "MS",
            description = "Also print the events of this long. Default: 1000 after a Command Status, otherwise 0.")
    private @Nullable Integer listenMillis;

    @Option(names = "--force", description = "Allow a command that erases flash or writes one-time memory.")
    private boolean force;

    @Mixin
    private ControllerMixin controller;

    @Override
    public int run() {
        var command = RawCommand.parse(words)
                .withTimeout(Duration.ofMillis(Require.inRange("--timeout-ms", timeoutMillis, 1, LONGEST_WAIT_MILLIS)));
        if (listenMillis != null) {
            Require.inRange("--listen-ms", listenMillis, 0, LONGEST_WAIT_MILLIS);
        }
        RawCommand.damage(command).filter(any -> !force).ifPresent(damage -> {
            throw usage(command + " " + damage + ", which cannot be undone. Give --force to send it.");
        });
        RawController chip = own(RawController.open(controller.options()));
        chip.warnings().forEach(this::warn);
        BlockingQueue<Event> events = new ArrayBlockingQueue<>(MAX_EVENTS);
        AtomicLong unshown = new AtomicLong();
        chip.onEvent(event -> unshown.addAndGet(events.offer(event) ? 0 : 1));
        Reply reply = chip.send(command).await();
        int usual = reply.isCommandStatus() && reply.isSuccess() ? 1000 : 0;
        try {
            chip.timebase().sleep(Duration.ofMillis(listenMillis == null ? usual : listenMillis));
        } catch (CancellationException stopped) {
            Thread.interrupted(); // Ctrl-C only ends the listening
        }
        if (json) {
            print(document(reply, List.copyOf(events)));
        } else {
            describe(reply, List.copyOf(events));
        }
        if (unshown.get() > 0) {
            warn(unshown + " later events are not shown; --snoop keeps them all");
        }
        chip.close();
        chip.captureFailure().ifPresent(failure -> {
            throw failure;
        });
        return reply.isSuccess() ? Exit.OK : Exit.BAD_RESULT;
    }

    private void describe(Reply reply, List<Event> events) {
        out().println(reply + (reply.isCommandStatus() ? ", by Command Status" : ""));
        Map<String, Object> fields = ReplyFields.of(reply);
        fields.forEach((name, value) -> out().println("  " + name + ": "
                + (value instanceof Long number && number > 9
                        ? String.format(Locale.ROOT, "%d (0x%X)", number, number)
                        : Text.printable(value.toString()))));
        byte[] raw = reply.returnParameters();
        if (raw.length > 0 && !fields.containsValue(Bytes.hex(raw)) && !fields.containsKey("local_name")) {
            out().println("  bytes: " + Bytes.hex(raw));
        }
        events.forEach(event -> out().println(
                        String.format(Locale.ROOT, "event 0x%02X: %s", event.code(), Bytes.hex(event.parameters()))));
    }

    private static ObjectNode document(Reply reply, List<Event> events) {
        ObjectNode node = Json.object()
                .put("opcode", reply.opcode())
                .put("name", Opcode.of(reply.opcode()).map(Opcode::name).orElse(null))
                .put("status", reply.status())
                .put("status_name", HciStatus.describe(reply.status()))
                .put("command_status", reply.isCommandStatus())
                .put("return_parameters", Bytes.hex(reply.returnParameters()));
        ReplyFields.of(reply).forEach(node.putObject("fields")::putPOJO);
        ArrayNode list = node.putArray("events");
        events.forEach(
                event -> list.addObject().put("code", event.code()).put("parameters", Bytes.hex(event.parameters())));
        return node;
    }
}
