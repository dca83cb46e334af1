package dev.airocbridge.hci.airoc.internal;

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
    private static final int START = 0x19;
    private static final int HEADER = 5;
    private static final int HIGHEST_GROUP = 0x33;
    private static final int MISC_GROUP = 0xFF;
    private static final int MAX_PAYLOAD = 2048;
    private static final int VERSION = 0xFF02;

    private WicedHci() {}

    /** The Get Version command. It is harmless, and most applications answer it, if only with "unknown command". */
    public static byte[] versionRequest() {
        return new byte[] {START, 0x02, (byte) MISC_GROUP, 0, 0};
    }

    /**
     * The whole frames in a capture that may begin and end in mid-frame. Noise can resemble one frame, so they count
     * only if they run on to the end of the capture and make up a good part of it.
     */
    public static List<byte[]> frames(byte[] heard) {
        for (int first = 0; first <= Math.min(heard.length * 2 / 3, MAX_PAYLOAD); first++) {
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
        return known && length <= MAX_PAYLOAD ? HEADER + length : 0;
    }

    /** What a version reply among the frames says: {@code SDK 1.1.0.225 on a CYW20819}. */
    public static Optional<String> version(List<byte[]> frames) {
        return frames.stream()
                .filter(frame -> Bytes.u16(frame, 1) == VERSION && frame.length >= HEADER + 8)
                .findFirst()
                .map(frame -> String.format(
                        Locale.ROOT,
                        "SDK %d.%d.%d.%d on a CYW%d",
                        Bytes.u8(frame, HEADER),
                        Bytes.u8(frame, HEADER + 1),
                        Bytes.u8(frame, HEADER + 2),
                        Bytes.u16(frame, HEADER + 3),
                        Bytes.u16(frame, HEADER + 5) | Bytes.u8(frame, HEADER + 7) << 16));
    }
}
