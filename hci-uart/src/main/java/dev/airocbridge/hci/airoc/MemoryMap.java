package dev.airocbridge.hci.airoc;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.TreeMap;

/** Gathers a file's writes into the ranges of memory that they leave behind. */
final class MemoryMap {
    private final List<Segment> runs = new ArrayList<>();
    private final ByteArrayOutputStream run = new ByteArrayOutputStream();
    private long runAddress;

    void write(long address, byte[] bytes, int offset, int length) {
        if (address != runAddress + run.size()) {
            endRun();
            runAddress = address;
        }
        run.write(bytes, offset, length);
    }

    /** The number of times that the address has jumped. */
    int jumps() {
        return runs.size();
    }

    /** Runs of consecutive writes, in the order written. */
    List<Segment> runs() {
        endRun();
        return runs;
    }

    /** Disjoint ranges in address order. Where writes overlap, the later one wins. */
    List<Segment> segments() {
        List<long[]> spans = new ArrayList<>();
        runs().stream().sorted(Comparator.comparingLong(Segment::address)).forEach(next -> {
            long[] last = spans.isEmpty() ? null : spans.get(spans.size() - 1);
            if (last != null && next.address() <= last[1]) {
                last[1] = Math.max(last[1], next.end());
            } else {
                spans.add(new long[] {next.address(), next.end()});
            }
        });
        TreeMap<Long, byte[]> memory = new TreeMap<>();
        spans.forEach(span -> memory.put(span[0], new byte[(int) (span[1] - span[0])]));
        for (Segment next : runs) {
            var span = Objects.requireNonNull(memory.floorEntry(next.address()));
            System.arraycopy(next.data(), 0, span.getValue(), (int) (next.address() - span.getKey()), next.size());
        }
        return memory.entrySet().stream()
                .map(span -> new Segment(span.getKey(), span.getValue()))
                .toList();
    }

    private void endRun() {
        if (run.size() > 0) {
            runs.add(new Segment(runAddress, run.toByteArray()));
            runAddress += run.size();
            run.reset();
        }
    }
}
