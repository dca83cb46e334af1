package dev.airocbridge.hci.monitor.internal;

import dev.airocbridge.hci.airoc.internal.WicedHci;
import dev.airocbridge.hci.spec.Event;
import dev.airocbridge.hci.util.Bytes;

/** Tells whether a WICED frame or an H4 packet could start at a place in a stream. Neither has a checksum to go by. */
final class Headers {
    /** A size that cannot be told until more bytes have come. */
    static final int UNDECIDED = -1;

    static final int COMMAND = 1;
    static final int ACL = 2;
    static final int SCO = 3;
    static final int EVENT = 4;
    static final int ISO = 5;

    /** A little above the last event code of Core 6. */
    private static final int HIGHEST_EVENT = 0x5F;

    private static final int LONGEST_ACL = 1024;
    private static final int ANY = -1;

    /** Headers so specific that chance seldom makes one: text, HCI trace, started, status, version, dump, Hardware Error. */
    private static final int[][] FAMILIAR = {
        {WicedHci.START, 0x02, 0x00, ANY, ANY},
        {WicedHci.START, 0x03, 0x00, ANY, ANY},
        {WicedHci.START, 0x05, 0x00, 0x00, 0x00},
        {WicedHci.START, 0x01, 0x00, 0x01, 0x00},
        {WicedHci.START, 0x02, 0xFF, ANY, 0x00},
        {EVENT, Event.VENDOR, ANY, 0x1B, 0x03},
        {EVENT, Event.HARDWARE_ERROR, 0x01}
    };

    private Headers() {}

    /** The whole size of what starts here: 0 if nothing can, or {@link #UNDECIDED}. */
    static int size(byte[] bytes, int at, int end) {
        if (at >= end) {
            return UNDECIDED;
        }
        return switch (bytes[at]) {
            case WicedHci.START -> sized(bytes, at, end, WicedHci.LONGEST_PAYLOAD);
            case ACL -> sized(bytes, at, end, LONGEST_ACL);
            case EVENT -> end - at < 3 ? UNDECIDED : isEvent(Bytes.u8(bytes, at + 1)) ? 3 + Bytes.u8(bytes, at + 2) : 0;
            default -> 0;
        };
    }

    /** A frame and an ACL packet both have five bytes of header, which end in the length. */
    private static int sized(byte[] bytes, int at, int end, int longest) {
        if (end - at < WicedHci.HEADER) {
            return UNDECIDED;
        }
        int length = Bytes.u16(bytes, at + 3);
        return length <= longest && Bytes.u16(bytes, at + 1) != 0 ? WicedHci.HEADER + length : 0;
    }

    private static boolean isEvent(int code) {
        return code == Event.VENDOR || (code > 0 && code <= HIGHEST_EVENT);
    }

    /** Like {@link #size}, but only for the headers that can be trusted without looking further. */
    static int familiarSize(byte[] bytes, int at, int end) {
        if (bytes[at] != WicedHci.START && bytes[at] != EVENT) {
            return 0;
        }
        int result = 0;
        for (int[] header : FAMILIAR) {
            int same = 0;
            while (same < header.length
                    && at + same < end
                    && (header[same] == ANY || header[same] == Bytes.u8(bytes, at + same))) {
                same++;
            }
            if (same == header.length) {
                return size(bytes, at, end);
            } else if (at + same == end) {
                result = UNDECIDED;
            }
        }
        return result;
    }
}
