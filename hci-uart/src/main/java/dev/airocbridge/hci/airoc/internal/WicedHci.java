package dev.airocbridge.hci.airoc.internal;

import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * WICED HCI, which a board that runs an application speaks instead of HCI. A frame is {@code 19 code(1) group(1)
 * length(2) payload}, with no checksum.
 */
public final class WicedHci {
    public static final int START = 0x19;
    public static final int HEADER = 5;

    /** The longest payload in bytes: twice what Infineon's own tools take. */
    public static final int LONGEST_PAYLOAD = 2048;

    public static final int RESET = 0x0001;
    public static final int TRACE_ENABLE = 0x0002;

    /** The opcode of both the version request and its reply. */
    public static final int VERSION = 0xFF02;

    public static final int STATUS_EVENT = 0x0001;
    public static final int TEXT_EVENT = 0x0002;
    public static final int HCI_EVENT = 0x0003;
    public static final int STARTED_EVENT = 0x0005;

    private static final int HIGHEST_GROUP = 0x33;
    private static final int MISC_GROUP = 0xFF;

    private WicedHci() {}

    /** Builds a WICED HCI frame. The opcode has the group in its high byte. */
    public static byte[] frame(int opcode, byte[] payload) {
        return new ByteWriter()
                .u8(START)
                .u16(opcode)
                .u16(payload.length)
                .bytes(payload)
                .toArray();
    }

    /** The Get Version command, which is harmless at the right speed. Only an application that has code for it answers. */
    public static byte[] versionRequest() {
        return frame(VERSION, new byte[0]);
    }

    /**
     * The whole frames in a capture that may begin and end in mid-frame. Noise can resemble one frame, so they count
     * only if they run on to the end of the capture and make up a good part of it.
     */
    public static List<byte[]> frames(byte[] heard) {
        for (int first = 0; first <= Math.min(heard.length * 2 / 3, LONGEST_PAYLOAD); first++) {
            List<byte[]> frames = new ArrayList<>();
            int at = first;
            for (int size = frameSize(heard, at); size > 0 && at + size <= heard.length; size = frameSize(heard, at)) {
                frames.add(Arrays.copyOfRange(heard, at, at + size));
                at += size;
            }
            boolean toTheEnd = at == heard.length || Bytes.u8(heard, at) == START;
            if (!frames.isEmpty() && toTheEnd && 3 * (at - first) >= heard.length) {
                return frames;
            }
        }
        return List.of();
    }

    /** The size of the frame whose header is here, or 0. */
    private static int frameSize(byte[] bytes, int at) {
        if (at + HEADER > bytes.length || Bytes.u8(bytes, at) != START) {
            return 0;
        }
        int group = Bytes.u8(bytes, at + 2);
        int length = Bytes.u16(bytes, at + 3);
        boolean known = Bytes.u16(bytes, at + 1) != 0 && (group <= HIGHEST_GROUP || group == MISC_GROUP);
        return known && length <= LONGEST_PAYLOAD ? HEADER + length : 0;
    }

    /** What a version reply among the frames says: {@code SDK 1.1.0.225 on a CYW20819}. */
    public static Optional<String> version(List<byte[]> frames) {
        return frames.stream()
                .filter(frame -> Bytes.u16(frame, 1) == VERSION)
                .flatMap(frame -> version(Arrays.copyOfRange(frame, HEADER, frame.length)).stream())
                .findFirst();
    }

    /** The version in words, from a version reply's payload; empty if that is too short. */
    public static Optional<String> version(byte[] payload) {
        return payload.length < 8
                ? Optional.empty()
                : Optional.of(String.format(
                        Locale.ROOT,
                        "SDK %d.%d.%d.%d on a CYW%d",
                        Bytes.u8(payload, 0),
                        Bytes.u8(payload, 1),
                        Bytes.u8(payload, 2),
                        Bytes.u16(payload, 3),
                        Bytes.u16(payload, 5) | Bytes.u8(payload, 7) << 16));
    }
}
