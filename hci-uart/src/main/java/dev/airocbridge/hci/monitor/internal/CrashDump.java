package dev.airocbridge.hci.monitor.internal;

import dev.airocbridge.hci.airoc.Segment;
import dev.airocbridge.hci.airoc.internal.HexWriter;
import dev.airocbridge.hci.monitor.Crash;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;

/**
 * What {@link DumpCollector} gathered.
 *
 * @param values SP, PC, LR, and then R0 and onwards, as far as they came
 */
record CrashDump(Duration time, List<Long> values, List<Segment> ram, boolean isComplete, int badChecksums)
        implements Crash {
    /** One damaged address must not make a file of gigabytes. */
    private static final int LONGEST_PLAIN_FILE = 16 << 20;

    private static final int FIRST_GENERAL = 3;

    @Override
    public OptionalLong sp() {
        return value(0);
    }

    @Override
    public OptionalLong pc() {
        return value(1);
    }

    @Override
    public OptionalLong lr() {
        return value(2);
    }

    @Override
    public List<Long> registers() {
        return values.subList(Math.min(FIRST_GENERAL, values.size()), values.size());
    }

    private OptionalLong value(int index) {
        return index < values.size() ? OptionalLong.of(values.get(index)) : OptionalLong.empty();
    }

    @Override
    public List<Segment> saveRam(Path file) {
        if (file.toString().toLowerCase(Locale.ROOT).endsWith(".hex")) {
            HexWriter.write(file, ram);
            return ram;
        }
        List<Segment> kept = fullestWindow();
        long base = kept.isEmpty() ? 0 : kept.get(0).address();
        byte[] image =
                new byte[kept.isEmpty() ? 0 : (int) (kept.get(kept.size() - 1).end() - base)];
        kept.forEach(range -> System.arraycopy(range.data(), 0, image, (int) (range.address() - base), range.size()));
        HexWriter.replace(file, image);
        return kept;
    }

    /** The neighbouring ranges that have the most bytes and fit a plain file. */
    private List<Segment> fullestWindow() {
        List<Segment> best = List.of();
        long most = 0;
        long bytes = 0;
        int first = 0;
        for (int last = 0; last < ram.size(); last++) {
            bytes += ram.get(last).size();
            while (ram.get(last).end() - ram.get(first).address() > LONGEST_PLAIN_FILE) {
                bytes -= ram.get(first++).size();
            }
            if (bytes > most) {
                most = bytes;
                best = ram.subList(first, last + 1);
            }
        }
        return best;
    }

    @Override
    public String toString() {
        return "PC " + hex(pc()) + ", LR " + hex(lr()) + ", SP " + hex(sp()) + "; "
                + ram.stream().mapToLong(Segment::size).sum() + " bytes of RAM"
                + (isComplete ? "" : "; the dump is incomplete");
    }

    private static String hex(OptionalLong value) {
        return value.isPresent() ? String.format(Locale.ROOT, "0x%08X", value.getAsLong()) : "unknown";
    }
}
