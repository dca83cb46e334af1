package dev.airocbridge.system.limits;

import dev.airocbridge.att.ValueSender;
import dev.airocbridge.cli.CommandAccess;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.DataLength;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.uuid.Uuid;
import java.io.FilterWriter;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The limits of {@code airoc shell}. */
final class ShellProbes {
    private static final Path SCRIPT = Path.of("script.txt");
    private static final Path OUT = Path.of("shell.txt");
    private static final Duration PATIENCE = Duration.ofMinutes(2);
    private static final int VALUES = 17_000;
    private static final int KEPT = 16_384;

    private ShellProbes() {}

    static List<Probe> all() {
        return List.of(
                new Probe(
                        "shell, a line",
                        "OK: exit 1, airoc: line 1: the line is longer than 16384 characters; 2 replies$",
                        ShellProbes::longLine),
                new Probe(
                        "shell, values that are neither read nor expected",
                        "OK: exit 1, .* the next 616 values of .* were not kept.* events were not shown.*; 17000 accounted for$",
                        ShellProbes::unreadStream));
    }

    private static String longLine() throws IOException {
        Files.writeString(SCRIPT, "write 0x12 " + "00".repeat(1 << 19) + "\nsleep 0\n");
        String outcome = shell("emulator", CompletableFuture.completedFuture(null));
        return outcome.replaceFirst("warning: .*? airoc: ", "airoc: ") + "; " + sum("\"ok\"", line -> 1) + " replies";
    }

    /** Nothing is read until the peer has sent all and left. */
    private static String unreadStream() throws IOException {
        GattDatabase database = GattDatabase.of(
                Service.primary(Uuid.of16(0xFFF0)).add(Characteristic.builder(Uuid.of16(0xFFF1), Property.NOTIFY)));
        Characteristic source = database.characteristic(Uuid.of16(0xFFF1));
        BoardOptions unpaced = BoardOptions.builder().unpaced(true).build();
        try (Emulator emulator = Emulator.realTime();
                BleHost peer = BleHost.open(emulator.addBoard(unpaced).port())) {
            peer.serve(database);
            peer.advertise(Advertising.of("Source")).await();
            Files.writeString(
                    SCRIPT,
                    "connect " + peer.address() + "/public\nsubscribe fff1\nwait disconnected --timeout 120\n"
                            + "expect fff1\n".repeat(KEPT + 1));
            CompletableFuture<Void> sent = CompletableFuture.runAsync(() -> {
                try (Connection link = peer.accept().await(PATIENCE)) {
                    link.updateDataLength(DataLength.MAX_OCTETS).await();
                    link.server().whenSubscribed(source).await(PATIENCE);
                    ValueSender sender = link.server().notifications(source);
                    IntStream.range(0, VALUES)
                            .forEach(any -> sender.send(new byte[244], PATIENCE).check());
                    sender.flush().await();
                }
            });
            String outcome = shell(emulator.addBoard(unpaced).openPty().name(), sent);
            long shown = sum("\"event\":\"value\"", line -> 1);
            long dropped = sum("\"event\":\"dropped\"", line -> Long.parseLong(line.replaceAll("\\D", "")));
            long otherEvents = 1 - sum("\"event\":\"disconnected\"", line -> 1);
            return outcome + "; " + (shown + dropped - otherEvents) + " accounted for";
        }
    }

    private static String shell(String port, CompletableFuture<?> reading) throws IOException {
        StringWriter err = new StringWriter();
        Writer late = new FilterWriter(Files.newBufferedWriter(OUT)) {
            @Override
            public void write(String text, int offset, int length) throws IOException {
                reading.exceptionally(any -> null).join();
                super.write(text, offset, length);
            }
        };
        try (PrintWriter out = new PrintWriter(late)) {
            String[] words = {
                "shell", "--json", "--keep-going", "--port", port, "--state-dir", "state", SCRIPT.toString()
            };
            int exit = CommandAccess.run(out, new PrintWriter(err, true), words);
            return "exit " + exit + ", "
                    + String.join(" ", err.toString().lines().toList());
        }
    }

    private static long sum(String mark, ToLongFunction<String> amount) throws IOException {
        try (Stream<String> lines = Files.lines(OUT)) {
            return lines.filter(line -> line.contains(mark)).mapToLong(amount).sum();
        }
    }
}
