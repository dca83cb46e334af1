package dev.airocbridge.emulator.internal.framing;

import dev.airocbridge.hci.util.Bytes;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A frame of the three-wire UART transport, Core Vol 4, Part D, 4 and 5. It shares no code with the host's. */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record H5Frame(int sequence, int acknowledgement, boolean hasCrc, boolean reliable, int type, byte[] payload) {
    public static final byte DELIMITER = (byte) 0xC0;

    static final int ACKNOWLEDGEMENT = 0;
    static final int LINK_CONTROL = 15;
    static final int HEADER = 4;
    static final int LONGEST = HEADER + 4095 + 2;
    private static final int[] EIGHT_SHIFTS =
            IntStream.range(0, 256).map(H5Frame::shiftOut).toArray();

    /** Parses a frame. Returns null unless checksum and length are right. The CRC is left to {@link #crcHolds}. */
    static @Nullable H5Frame parse(byte[] raw, int length) {
        if (length < HEADER || (byte) (raw[0] + raw[1] + raw[2] + raw[3]) != -1) {
            return null;
        }
        boolean hasCrc = (raw[0] & 0x40) != 0;
        int end = HEADER + (Bytes.u16(raw, 1) >> 4);
        if (length != end + (hasCrc ? 2 : 0)) {
            return null;
        }
        return new H5Frame(
                raw[0] & 7, raw[0] >> 3 & 7, hasCrc, raw[0] < 0, raw[1] & 0x0F, Arrays.copyOfRange(raw, HEADER, end));
    }

    static boolean crcHolds(byte[] raw, int length) {
        return crc(raw, length - 2) == (Bytes.u8(raw, length - 2) << 8 | Bytes.u8(raw, length - 1));
    }

    /** Header, payload and CRC, not yet escaped. */
    byte[] toBytes() {
        int end = HEADER + payload.length;
        byte[] raw = new byte[end + (hasCrc ? 2 : 0)];
        raw[0] = (byte) (sequence | acknowledgement << 3 | (hasCrc ? 0x40 : 0) | (reliable ? 0x80 : 0));
        Bytes.put16(raw, 1, type | payload.length << 4);
        raw[3] = (byte) ~(raw[0] + raw[1] + raw[2]);
        System.arraycopy(payload, 0, raw, HEADER, payload.length);
        if (hasCrc) {
            int crc = crc(raw, end);
            raw[end] = (byte) (crc >> 8);
            raw[end + 1] = (byte) crc;
        }
        return raw;
    }

    /** CRC-CCITT as a shift register that is fed the bits in the order of the wire, eight at a time. */
    private static int crc(byte[] raw, int length) {
        int register = 0xFFFF;
        for (int i = 0; i < length; i++) {
            register = (register << 8 ^ EIGHT_SHIFTS[register >> 8 ^ Integer.reverse(raw[i]) >>> 24]) & 0xFFFF;
        }
        return register;
    }

    private static int shiftOut(int highByte) {
        int register = highByte << 8;
        for (int bit = 0; bit < 8; bit++) {
            register = (register << 1 ^ (register >> 15) * 0x1021) & 0xFFFF;
        }
        return register;
    }
}
