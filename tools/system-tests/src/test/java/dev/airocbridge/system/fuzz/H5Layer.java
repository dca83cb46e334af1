package dev.airocbridge.system.fuzz;

import dev.airocbridge.hci.util.ByteWriter;
import java.util.Arrays;

/** A three-wire frame as its flags, its type and its payload. SLIP, length, checksum and CRC are put right. */
final class H5Layer implements Layer {
    static final int DELIMITER = 0xC0;
    private static final int ESCAPE = 0xDB;
    private static final int CRC_PRESENT = 0x40;

    @Override
    public byte[] payload(byte[] packet) {
        ByteWriter plain = new ByteWriter();
        for (int i = 1; i < packet.length - 1; i++) {
            int value = packet[i] & 0xFF;
            plain.u8(value != ESCAPE ? value : packet[++i] == (byte) 0xDC ? DELIMITER : ESCAPE);
        }
        byte[] frame = plain.toArray();
        int crc = frame.length > 0 && (frame[0] & CRC_PRESENT) != 0 ? 2 : 0;
        return frame.length < 4 + crc
                ? null
                : new ByteWriter()
                        .u8(frame[0] & 0xFF)
                        .u8(frame[1] & 0x0F)
                        .bytes(frame, 4, frame.length - 4 - crc)
                        .toArray();
    }

    @Override
    public byte[] wrap(byte[] model, byte[] payload) {
        byte[] fields = Arrays.copyOf(payload, 2);
        byte[] body = Layer.head(Layer.tail(payload, 2), 4095);
        int typeAndLength = fields[1] & 0x0F | body.length << 4;
        ByteWriter frame = new ByteWriter()
                .u8(fields[0] & 0xFF)
                .u16(typeAndLength)
                .u8(~(fields[0] + typeAndLength + (typeAndLength >> 8)) & 0xFF)
                .bytes(body);
        if ((fields[0] & CRC_PRESENT) != 0) {
            int crc = crc(frame.toArray());
            frame.u8(crc >> 8).u8(crc & 0xFF);
        }
        ByteWriter slip = new ByteWriter().u8(DELIMITER);
        for (byte each : frame.toArray()) {
            switch (each & 0xFF) {
                case DELIMITER -> slip.u8(ESCAPE).u8(0xDC);
                case ESCAPE -> slip.u8(ESCAPE).u8(0xDD);
                default -> slip.u8(each & 0xFF);
            }
        }
        return slip.u8(DELIMITER).toArray();
    }

    private static int crc(byte[] bytes) {
        int register = 0xFFFF;
        for (byte each : bytes) {
            register ^= each & 0xFF;
            for (int bit = 0; bit < Byte.SIZE; bit++) {
                register = register >>> 1 ^ -(register & 1) & 0x8408;
            }
        }
        return Integer.reverse(register) >>> 16;
    }
}
