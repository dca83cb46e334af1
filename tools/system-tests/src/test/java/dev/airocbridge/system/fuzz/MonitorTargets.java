package dev.airocbridge.system.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.hci.airoc.HexImage;
import dev.airocbridge.hci.airoc.Segment;
import dev.airocbridge.hci.monitor.Crash;
import dev.airocbridge.hci.monitor.MonitorEvent;
import dev.airocbridge.hci.monitor.internal.EventDecoder;
import dev.airocbridge.hci.monitor.internal.Sample;
import dev.airocbridge.hci.snoop.Capture;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;

/** What a board's own application sends: WICED frames with text and packets among them, and crash dumps. */
final class MonitorTargets {
    private static final byte[] LAST_LINE = Bytes.parseHex("19 02 00 05 00 0A 65 6E 64 0A");

    /** Saving takes a hundred times as long as decoding. */
    private static final int SAVED_ONE_IN = 64;

    /** A wider dump makes a file that takes seconds to write, which is left to the test of the limits. */
    private static final int WIDEST_SAVED = 1 << 16;

    private MonitorTargets() {}

    private record Stream(List<byte[]> seeds, Predicate<byte[]> check) implements Target {
        @Override
        public boolean run(byte[] input) {
            return check.test(input);
        }
    }

    /** The input is the stream. However it ends, a good frame that follows after a pause must be read. */
    static Target wiced() {
        List<byte[]> seeds = List.of(
                Bytes.parseHex("19 05 00 00 00  19 02 00 04 00 68 69 0A 00  19 03 00 04 00 01 03 0C 00"
                        + " 19 03 00 07 00 00 0E 04 01 03 0C 00  19 03 00 06 00 02 40 20 01 00 AA  04 10 01 08"
                        + " 19 02 FF 09 00 01 01 00 E1 00 53 51 00 00  19 01 00 01 00 09  02 40 20 01 00 AA"
                        + " 19 03 00 08 00 00 3E 05 0C 00 40 00 02  19 04 00 03 00 01 00 AA"),
                Bytes.parseHex("19 02 00 00 08" + " 61".repeat(2048) + " 04 FF F4 1B 03 F0 00 03" + " 00".repeat(239)),
                "boot: starting\r\n\033[32m21.5 \u00B0C\033[0m\n\0$ ".getBytes(StandardCharsets.UTF_8));
        return new Stream(seeds, input -> {
            new Sample(input).hasTrace();
            new Sample(input).isText();
            List<MonitorEvent> events = decode(input);
            assertThat(events)
                    .filteredOn(MonitorEvent.Line.class::isInstance)
                    .last()
                    .asString()
                    .endsWith("text=end]");
            return events.stream().noneMatch(MonitorEvent.Skipped.class::isInstance);
        });
    }

    /** The input is a dump's records, each behind a byte with its size. They get the header that marks a dump. */
    static Target crashDump() {
        List<byte[]> seeds = List.of(Bytes.parseHex("03 2C 00 01"
                + " 16 2C 00 02 0A 00 00 80 FF 23 00 3C 5A 21 00 F1 59 21 00 01 00 00 00"
                + " 0C 0A 00 03 00 00 00 00 00 20 00 01 02  0C 0A 00 03 00 00 00 02 00 20 00 03 04"
                + (" F2 F0 00 03 00 00 00 00 01 20 00" + " 5A".repeat(232)).repeat(3) + " 03 01 01 FF"));
        return new Stream(seeds, input -> {
            ByteWriter stream = new ByteWriter();
            for (int at = 0; at < input.length; at += 1 + Bytes.u8(input, at)) {
                int size = Math.min(Math.min(253, Bytes.u8(input, at)), input.length - at - 1);
                stream.u8(0x04).u8(0xFF).u8(2 + size).u8(0x1B).u8(0x03).bytes(input, at + 1, size);
            }
            List<Crash> crashes = decode(stream.toArray()).stream()
                    .filter(Crash.class::isInstance)
                    .map(Crash.class::cast)
                    .toList();
            crashes.forEach(MonitorTargets::checkRanges);
            if (!crashes.isEmpty() && Arrays.hashCode(input) % SAVED_ONE_IN == 0) {
                checkFiles(crashes.get(0));
            }
            return crashes.size() == 1 && crashes.get(0).isComplete();
        });
    }

    private static void checkRanges(Crash crash) {
        for (int i = 1; i < crash.ram().size(); i++) {
            assertThat(crash.ram().get(i).address())
                    .isGreaterThan(crash.ram().get(i - 1).end());
        }
    }

    private static void checkFiles(Crash crash) {
        List<Segment> ram = crash.ram();
        if (!ram.isEmpty() && ram.get(ram.size() - 1).end() - ram.get(0).address() > WIDEST_SAVED) {
            return;
        }
        Path plain = FileTarget.FOLDER.resolve("ram.bin");
        List<Segment> saved = crash.saveRam(plain);
        byte[] bytes = FileTarget.read(plain);
        for (Segment range : saved) {
            int from = (int) (range.address() - saved.get(0).address());
            assertThat(Arrays.copyOfRange(bytes, from, from + range.size())).isEqualTo(range.data());
        }
        Path hex = FileTarget.FOLDER.resolve("ram.hex");
        if (!crash.saveRam(hex).isEmpty()) {
            assertThat(HexImage.read(hex).segments()).hasToString(crash.ram().toString());
        }
    }

    /** Some byte values also choose where a read ends, and how long a pause follows it. */
    private static List<MonitorEvent> decode(byte[] stream) {
        List<MonitorEvent> events = new ArrayList<>();
        EventDecoder decoder = new EventDecoder(0, Capture.NONE, events::add);
        long now = 0;
        for (int from = 0, to = 1; to <= stream.length; to++) {
            if (to == stream.length || stream[to - 1] % 8 == 3) {
                decoder.accept(Arrays.copyOfRange(stream, from, to), to - from, now);
                now += stream[to - 1] == 0x7B ? Duration.ofMillis(700).toNanos() : 0;
                decoder.accept(stream, 0, now);
                from = to;
            }
        }
        now += Duration.ofSeconds(2).toNanos();
        decoder.accept(stream, 0, now);
        decoder.accept(LAST_LINE, LAST_LINE.length, now);
        decoder.finish();
        for (MonitorEvent event : events) {
            if (event instanceof MonitorEvent.Line line) {
                assertThat(line.text()).hasSizeLessThanOrEqualTo(4100).doesNotContain("\n", "\r", "\0");
            } else {
                FileTarget.printable(event.toString());
            }
        }
        return events;
    }
}
