package dev.airocbridge.cli.board;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.common.Json;
import dev.airocbridge.hci.airoc.internal.DestructiveCommands;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.CommandSender;
import dev.airocbridge.hci.spec.Event;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.spec.Reply;
import dev.airocbridge.hci.time.Timebase;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.hci.util.Text;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** One raw HCI command that a user typed: its checks, its reply, and the events that follow it. */
public final class HciExchange {
    private static final int LE_GROUP = 0x08;
    private static final long LE_SUPPORTED = 1L << 38;
    private static final int MAX_EVENTS = 10_000;
    private static final int LONGEST_WAIT_MILLIS = 3_600_000;

    private final Job job;
    private final Command command;
    private final @Nullable Integer listenMillis;
    private final BlockingQueue<Event> events = new ArrayBlockingQueue<>(MAX_EVENTS);
    private final AtomicLong unshown = new AtomicLong();

    /** Throws for wrong usage, and for a command that would do lasting damage unless it is forced. */
    public HciExchange(Job job, List<String> words, int timeoutMillis, @Nullable Integer listenMillis, boolean force) {
        this.job = job;
        this.listenMillis = listenMillis;
        command = RawCommand.parse(words)
                .withTimeout(Duration.ofMillis(Require.inRange("--timeout-ms", timeoutMillis, 1, LONGEST_WAIT_MILLIS)));
        if (listenMillis != null) {
            Require.inRange("--listen-ms", listenMillis, 0, LONGEST_WAIT_MILLIS);
        }
        DestructiveCommands.damage(command).filter(any -> !force).ifPresent(damage -> {
            throw job.usage(command + " " + damage + ", which cannot be undone. Give --force to send it.");
        });
    }

    public Command command() {
        return command;
    }

    /** The listener for the controller's events. */
    public void hear(Event event) {
        unshown.addAndGet(events.offer(event) ? 0 : 1);
    }

    /** Sends the command, and then listens for events. */
    public Reply send(CommandSender chip, Timebase time) {
        Reply reply = listenAfter(chip.send(command).await(), time);
        if (reply.status() == HciStatus.UNKNOWN_COMMAND && command.opcode() >> 10 == LE_GROUP && lacksLe(chip)) {
            job.warn("the chip has no Bluetooth LE: its features claim BR/EDR only.");
        }
        return reply;
    }

    private static boolean lacksLe(CommandSender chip) {
        try {
            Reply features =
                    chip.send(Command.of(Opcode.READ_LOCAL_SUPPORTED_FEATURES)).await();
            return (new ByteReader(features.check().returnParameters()).i64() & LE_SUPPORTED) == 0;
        } catch (BluetoothException unknown) {
            return false; // the user's own command has its answer, which matters more
        }
    }

    Reply listenAfter(Reply reply, Timebase time) {
        int usual = reply.isCommandStatus() && reply.isSuccess() ? 1000 : 0;
        try {
            time.sleep(Duration.ofMillis(listenMillis == null ? usual : listenMillis));
        } catch (CancellationException stopped) {
            Thread.interrupted(); // Ctrl-C only ends the listening
        }
        if (unshown.get() > 0) {
            job.warn(unshown + " later events are not shown; --snoop keeps them all");
        }
        return reply;
    }

    public void print(Reply reply, PrintWriter out) {
        out.println(reply + (reply.isCommandStatus() ? ", by Command Status" : ""));
        Map<String, Object> fields = ReplyFields.of(reply);
        fields.forEach((name, value) -> out.println("  " + name + ": "
                + (value instanceof Long number && number > 9
                        ? String.format(Locale.ROOT, "%d (0x%X)", number, number)
                        : Text.printable(value.toString()))));
        Masks.of(reply).values().forEach(names -> names.forEach(name -> out.println("    " + name)));
        byte[] raw = reply.returnParameters();
        if (raw.length > 0 && !fields.containsValue(Bytes.hex(raw)) && !fields.containsKey("local_name")) {
            out.println("  bytes: " + Bytes.hex(raw));
        }
        List.copyOf(events)
                .forEach(event -> out.println(
                        String.format(Locale.ROOT, "event 0x%02X: %s", event.code(), Bytes.hex(event.parameters()))));
    }

    public ObjectNode toJson(Reply reply) {
        ObjectNode node = Json.object()
                .put("opcode", reply.opcode())
                .put("name", Opcode.of(reply.opcode()).map(Opcode::name).orElse(null))
                .put("status", reply.status())
                .put("status_name", HciStatus.describe(reply.status()))
                .put("command_status", reply.isCommandStatus())
                .put("return_parameters", Bytes.hex(reply.returnParameters()));
        ReplyFields.of(reply).forEach(node.putObject("fields")::putPOJO);
        Masks.of(reply).forEach((key, names) -> names.forEach(node.putArray(key)::add));
        ArrayNode list = node.putArray("events");
        List.copyOf(events)
                .forEach(event ->
                        list.addObject().put("code", event.code()).put("parameters", Bytes.hex(event.parameters())));
        return node;
    }
}
