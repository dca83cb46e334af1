package dev.airocbridge.system.limits;

import dev.airocbridge.hci.monitor.Crash;
import dev.airocbridge.hci.monitor.Monitor;
import dev.airocbridge.hci.monitor.MonitorEvent;
import dev.airocbridge.hci.monitor.MonitorOptions;
import dev.airocbridge.hci.port.ByteChannel;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.hci.util.ByteWriter;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.IntFunction;

/** The limits of the monitor, against a board that never stops talking. */
final class MonitorProbes {
    private static final Duration SECOND = Duration.ofSeconds(1);

    private MonitorProbes() {}

    static List<Probe> all() {
        byte[] trace = frame(2, ("x".repeat(1999) + "\n").getBytes(StandardCharsets.US_ASCII));
        return List.of(
                // As much as the heap holds, and nearly four minutes at 3,000,000 baud.
                new Probe("monitor, 64 MiB of traces", "OK: \\{Line=33500}$", () -> count(33_500, n -> trace)),
                new Probe("monitor, a line without end", "OK: \\{Line=256}$", () -> {
                    return count(1024, n -> "x".repeat(1024).getBytes(StandardCharsets.US_ASCII));
                }),
                new Probe("monitor, the longest frame", "OK: \\{Frame=1, Line=2, Skipped=1}$", () -> {
                    return count(4, n -> n % 2 == 0 ? trace : frame(0x0701, new byte[n == 1 ? 2048 : 2049]));
                }),
                new Probe("monitor, lines kept for expect", "OK: 10000$", () -> {
                    try (Monitor monitor =
                            listen(20_000, n -> (n + "\n").getBytes(StandardCharsets.US_ASCII), any -> {})) {
                        return monitor.expect(".", SECOND).await().text();
                    }
                }),
                new Probe("monitor, a dump without end", "OK: .*3801088 bytes of RAM; the dump is incomplete", () -> {
                    return firstCrash(40_000, n -> ram(232 * n));
                }),
                new Probe("monitor, a dump all over the address space", "OK: 16384 ranges; 16711912 bytes$", () -> {
                    Crash crash = firstCrash(16_384, n -> ram(n << 16));
                    crash.saveRam(Path.of("ram.hex"));
                    crash.saveRam(Path.of("ram.bin"));
                    return crash.ram().size() + " ranges; " + Files.size(Path.of("ram.bin")) + " bytes";
                }));
    }

    private static byte[] frame(int opcode, byte[] payload) {
        return new ByteWriter()
                .u8(0x19)
                .u16(opcode)
                .u16(payload.length)
                .bytes(payload)
                .toArray();
    }

    private static byte[] ram(int address) {
        return Arrays.copyOf(
                new ByteWriter()
                        .u8(4)
                        .u8(0xFF)
                        .u8(0xF4)
                        .u8(0x1B)
                        .u8(3)
                        .u8(0xF0)
                        .u8(0)
                        .i32(3)
                        .i32(address)
                        .toArray(),
                247);
    }

    private static Map<String, Integer> count(int parts, IntFunction<byte[]> part) {
        Map<String, Integer> counts = new TreeMap<>();
        listen(parts, part, event -> counts.merge(event.getClass().getSimpleName(), 1, Integer::sum))
                .close();
        return counts;
    }

    private static Crash firstCrash(int parts, IntFunction<byte[]> part) {
        try (Monitor monitor = listen(parts, part, any -> {})) {
            return monitor.expectCrash(SECOND).await();
        }
    }

    /** Returns once the monitor has read all the parts. */
    private static Monitor listen(int parts, IntFunction<byte[]> part, Consumer<MonitorEvent> listener) {
        Talker board = new Talker(parts, part);
        Monitor monitor =
                Monitor.open(MonitorOptions.of(board).withBaud(3_000_000).withListener(listener));
        board.timebase().sleep(Duration.ofSeconds(3));
        return monitor;
    }

    /** A port that gives one part for each read. */
    private static final class Talker implements Port, ByteChannel {
        private final VirtualClock clock = VirtualClock.create();
        private final int parts;
        private final IntFunction<byte[]> part;
        private int next;

        Talker(int parts, IntFunction<byte[]> part) {
            this.parts = parts;
            this.part = part;
        }

        @Override
        public String name() {
            return "talker";
        }

        @Override
        public VirtualClock timebase() {
            return clock;
        }

        @Override
        public ByteChannel open(LineSettings settings) {
            return this;
        }

        @Override
        public int read(byte[] buffer) {
            return next == parts
                    ? 0
                    : ByteBuffer.wrap(buffer).put(part.apply(next++)).position();
        }

        @Override
        public void write(byte[] buffer, int length) {
            throw new AssertionError("the monitor sent something");
        }

        @Override
        public boolean configure(LineSettings settings) {
            return true;
        }

        @Override
        public void onReadable(Runnable listener) {}

        @Override
        public void close() {}
    }
}
