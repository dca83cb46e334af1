package dev.airocbridge.emulator.internal.framing;

import java.util.Arrays;

/** The SLIP layer of H5, Core Vol 4, Part D, 3, with out-of-frame flow control. */
final class Slip {
    static final byte XON = 0x11;
    static final byte XOFF = 0x13;

    private static final byte ESCAPE = (byte) 0xDB;

    /** Each of these is sent as the escape byte, then 0xDC plus its index. The last two only with flow control. */
    private static final byte[] SPECIAL = {H5Frame.DELIMITER, ESCAPE, XON, XOFF};

    private static final int FIRST_CODE = 0xDC;

    boolean outOfFrame;

    private final Listener listener;
    private final byte[] frame = new byte[H5Frame.LONGEST];
    private int filled;
    private boolean escaped;
    private boolean discarding = true;

    interface Listener {
        /** The array is reused after the call. */
        void frame(byte[] raw, int length);

        void flow(boolean on);
    }

    Slip(Listener listener) {
        this.listener = listener;
    }

    /** The number of bytes up to the end of the next frame. */
    int span(byte[] bytes, int offset, int length) {
        for (int i = filled == 0 ? 1 : 0; i < length; i++) {
            if (bytes[offset + i] == H5Frame.DELIMITER) {
                return i + 1;
            }
        }
        return length;
    }

    void accept(byte next) {
        if (outOfFrame && (next == XON || next == XOFF)) {
            listener.flow(next == XON);
        } else if (next == H5Frame.DELIMITER) {
            int length = discarding || escaped ? 0 : filled;
            filled = 0;
            escaped = false;
            discarding = false;
            if (length > 0) {
                listener.frame(frame, length);
            }
        } else if (escaped) {
            int index = (next & 0xFF) - FIRST_CODE;
            escaped = false;
            discarding |= index < 0 || index >= specials();
            store(discarding ? 0 : SPECIAL[index]);
        } else if (next == ESCAPE) {
            escaped = true;
        } else {
            store(next);
        }
    }

    byte[] wrap(byte[] raw) {
        byte[] out = new byte[2 * raw.length + 2];
        int at = 0;
        out[at++] = H5Frame.DELIMITER;
        for (byte next : raw) {
            int index = specials() - 1;
            while (index >= 0 && SPECIAL[index] != next) {
                index--;
            }
            if (index >= 0) {
                out[at++] = ESCAPE;
            }
            out[at++] = index >= 0 ? (byte) (FIRST_CODE + index) : next;
        }
        out[at++] = H5Frame.DELIMITER;
        return Arrays.copyOf(out, at);
    }

    private int specials() {
        return outOfFrame ? 4 : 2;
    }

    private void store(byte next) {
        discarding |= filled == frame.length;
        if (!discarding) {
            frame[filled++] = next;
        }
    }
}
