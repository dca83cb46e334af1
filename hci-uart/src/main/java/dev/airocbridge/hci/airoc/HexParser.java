package dev.airocbridge.hci.airoc;

import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.util.Text;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;

/** Parses one Intel HEX file. A record is {@code :count(1) offset(2, big-endian) type(1) data checksum(1)}. */
final class HexParser {
    private static final int DATA = 0;
    private static final int END_OF_FILE = 1;
    private static final int EXTENDED_SEGMENT_ADDRESS = 2;
    private static final int START_SEGMENT_ADDRESS = 3;
    private static final int EXTENDED_LINEAR_ADDRESS = 4;
    private static final int START_LINEAR_ADDRESS = 5;
    private static final int HEADER = 4;
    private static final int MAX_JUMPS = 65_536;

    record Result(List<Segment> segments, List<Segment> runs, long entry, int records, int starts) {}

    private final String name;
    private final MemoryMap memory = new MemoryMap();
    private int lineNumber;
    private int records;
    private int starts;
    private long base;
    private long start;
    private boolean ended;

    HexParser(String name) {
        this.name = name;
    }

    Result parse(Lines lines) {
        while (lines.hasNext()) {
            lineNumber++;
            String whole = lines.next();
            String line = whole.replace('\u00A0', ' ').trim(); // trim() also takes DOS's final Ctrl-Z
            if (whole.length() > Lines.LONGEST && (line.isEmpty() || line.startsWith(":"))) {
                throw damaged("is longer than " + Lines.LONGEST + " characters.");
            } else if (line.isEmpty()) {
                continue;
            }
            if (ended) {
                throw damaged("follows the end-of-file record. Were two files joined?");
            }
            apply(decode(line, !lines.hasNext()));
            records++;
        }
        if (records == 0) {
            throw FirmwareInput.bad(name, "is not firmware: it is empty. Download or build it again.");
        } else if (!ended) {
            throw cutOff("after");
        } else if (memory.runs().isEmpty()) {
            throw FirmwareInput.bad(name, "is empty of code: it has no data record.");
        }
        long entry = starts > 0 ? start & ~1L : memory.runs().get(0).address();
        return new Result(consistentSegments(), List.copyOf(memory.runs()), entry, records, starts);
    }

    private byte[] decode(String line, boolean last) {
        if (!line.startsWith(":")) {
            String shown = "'" + Text.printable(line.substring(0, Math.min(line.length(), 20))) + "'";
            throw records == 0
                    ? FirmwareInput.bad(
                            name, "is not Intel HEX: line " + lineNumber + " starts with " + shown + ", not ':'.")
                    : damaged("starts with " + shown + ", not ':'.");
        }
        String digits = line.substring(1);
        if (!digits.chars().allMatch(HexFormat::isHexDigit)) {
            throw damaged("holds a character that is no hex digit.");
        }
        int expected = 2 * (HEADER + 1 + (digits.length() < 2 ? 0 : HexFormat.fromHexDigits(digits, 0, 2)));
        if (digits.length() < expected && last) {
            throw cutOff("in");
        } else if (digits.length() != expected) {
            throw damaged("has " + digits.length() + " hex digits where its byte count calls for " + expected + ".");
        }
        byte[] record = HexFormat.of().parseHex(digits);
        byte sum = 0;
        for (byte next : record) {
            sum += next;
        }
        if (sum != 0) {
            throw damaged("has a wrong checksum.");
        }
        return record;
    }

    private void apply(byte[] record) {
        int count = record[0] & 0xFF;
        int type = record[3] & 0xFF;
        switch (type) {
            case DATA -> {
                long address =
                        base + Short.toUnsignedInt(ByteBuffer.wrap(record).getShort(1));
                if (address + count > 1L << 32) {
                    throw damaged("writes past the end of the address space.");
                } else if (memory.jumps() > MAX_JUMPS) {
                    throw FirmwareInput.bad(name, "has more than " + MAX_JUMPS + " separate ranges, the limit.");
                }
                memory.write(address, record, HEADER, count);
            }
            case END_OF_FILE -> ended = true;
            case EXTENDED_SEGMENT_ADDRESS -> base = value(record, 2) << 4;
            case EXTENDED_LINEAR_ADDRESS -> base = value(record, 2) << 16;
            case START_SEGMENT_ADDRESS, START_LINEAR_ADDRESS -> {
                long value = value(record, 4);
                start = type == START_LINEAR_ADDRESS ? value : (value >>> 16 << 4) + (value & 0xFFFF);
                starts++;
            }
            default -> throw damaged("has the unknown record type " + type + ".");
        }
    }

    private long value(byte[] record, int size) {
        if (record[0] != size) {
            throw damaged("needs " + size + " bytes of data for its record type.");
        }
        return HexFormat.fromHexDigitsToLong(HexFormat.of().formatHex(record, HEADER, HEADER + size));
    }

    /** The file's ranges, unless two records give one address different values: nothing says which of them is meant. */
    private List<Segment> consistentSegments() {
        List<Segment> segments = memory.segments();
        long[] addresses = segments.stream().mapToLong(Segment::address).toArray();
        for (Segment run : memory.runs()) {
            int found = Arrays.binarySearch(addresses, run.address());
            Segment whole = segments.get(found >= 0 ? found : -found - 2);
            int at = Arrays.mismatch(
                    run.data(), whole.slice(run.address(), run.end()).data());
            if (at >= 0) {
                throw FirmwareInput.bad(
                        name,
                        String.format(
                                Locale.ROOT,
                                "is damaged: it gives two values for address 0x%08X.",
                                run.address() + at));
            }
        }
        return segments;
    }

    private BadFileException damaged(String problem) {
        return FirmwareInput.bad(name, "is damaged: line " + lineNumber + " " + problem);
    }

    private BadFileException cutOff(String where) {
        return FirmwareInput.bad(
                name,
                "is cut off " + where + " line " + lineNumber
                        + ": it has no end-of-file record. Download or copy it again.");
    }
}
