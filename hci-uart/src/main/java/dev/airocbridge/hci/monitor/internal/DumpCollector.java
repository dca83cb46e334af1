package dev.airocbridge.hci.monitor.internal;

import dev.airocbridge.hci.airoc.Segment;
import dev.airocbridge.hci.monitor.Crash;
import dev.airocbridge.hci.spec.Event;
import dev.airocbridge.hci.util.Bytes;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Gathers the records of one crash dump. Each is a vendor event, {@code 04 FF n 1B 03 length checksum type ...}, whose
 * length counts from the type, and which may be padded. The layout is inferred; see docs/monitor.md.
 */
final class DumpCollector {
    /**
     * The most records in a dump. With at most 243 bytes in each, this bounds the memory. A CYW20719's dump has about
     * 1,700.
     */
    private static final int MOST_RECORDS = 16_384;

    private static final int LENGTH_AT = 5;
    private static final int CHECKSUM_AT = 6;
    private static final int TYPE_AT = 7;
    private static final int VALUES_AT = 11;
    private static final int RAM_AT = 15;
    private static final int MOST_REGISTERS = 10;

    private static final int INFORMATION = 0x01;
    private static final int REGISTERS = 0x02;
    private static final int RAM = 0x03;
    private static final int END = 0xFF;

    private final Duration time;
    private final List<Long> registers = new ArrayList<>();
    private final TreeMap<Long, byte[]> ram = new TreeMap<>();
    private int records;
    private int badChecksums;
    private boolean lostBytes;
    private boolean ended;

    DumpCollector(Duration time) {
        this.time = time;
    }

    /** Whether this H4 packet is part of a dump. */
    static boolean isRecord(byte[] packet) {
        return packet.length > TYPE_AT
                && packet[0] == Headers.EVENT
                && Bytes.u8(packet, 1) == Event.VENDOR
                && packet[3] == 0x1B
                && packet[4] == 0x03;
    }

    /** Whether the record starts another dump, because this one is past that part. */
    boolean isFollowedBy(byte[] packet) {
        int type = Bytes.u8(packet, TYPE_AT);
        return (type == INFORMATION || type == REGISTERS) && !registers.isEmpty() && !ram.isEmpty();
    }

    /** Adds a record, and returns whether more records may follow. */
    boolean add(byte[] packet) {
        int end = Math.min(packet.length, TYPE_AT + Bytes.u8(packet, LENGTH_AT));
        badChecksums += sum(packet, end) == 0 || sum(packet, packet.length) == 0 ? 0 : 1;
        switch (Bytes.u8(packet, TYPE_AT)) {
            case REGISTERS -> readRegisters(packet, end);
            case RAM -> readRam(packet, end);
            case END -> ended = true;
            default -> {} // nobody has described the other types; the capture has them
        }
        return !ended && ++records < MOST_RECORDS;
    }

    void noteLoss() {
        lostBytes = true;
    }

    private static int sum(byte[] packet, int end) {
        int sum = 0;
        for (int i = CHECKSUM_AT; i < end; i++) {
            sum += packet[i];
        }
        return sum & 0xFF;
    }

    private void readRegisters(byte[] packet, int end) {
        if (registers.isEmpty()) {
            for (int at = VALUES_AT;
                    at + Integer.BYTES <= end && registers.size() < MOST_REGISTERS;
                    at += Integer.BYTES) {
                registers.add(u32(packet, at));
            }
        }
    }

    private void readRam(byte[] packet, int end) {
        if (end > RAM_AT && u32(packet, VALUES_AT) + end - RAM_AT <= 1L << 32) {
            ram.putIfAbsent(u32(packet, VALUES_AT), Arrays.copyOfRange(packet, RAM_AT, end));
        } else {
            noteLoss();
        }
    }

    private static long u32(byte[] bytes, int at) {
        return Integer.toUnsignedLong(Bytes.i32(bytes, at));
    }

    Crash result() {
        return new CrashDump(
                time, List.copyOf(registers), ranges(), ended && !lostBytes && !registers.isEmpty(), badChecksums);
    }

    /** Joins the records that touch. Where they overlap, the lower one holds. */
    private List<Segment> ranges() {
        List<Segment> ranges = new ArrayList<>();
        ByteArrayOutputStream range = new ByteArrayOutputStream();
        long start = 0;
        for (Map.Entry<Long, byte[]> part : ram.entrySet()) {
            if (part.getKey() > start + range.size()) {
                if (range.size() > 0) {
                    ranges.add(Segment.of(start, range.toByteArray()));
                }
                range.reset();
                start = part.getKey();
            }
            byte[] bytes = part.getValue();
            int known = (int) Math.min(bytes.length, start + range.size() - part.getKey());
            range.write(bytes, known, bytes.length - known);
        }
        if (range.size() > 0) {
            ranges.add(Segment.of(start, range.toByteArray()));
        }
        return List.copyOf(ranges);
    }
}
