package dev.airocbridge.hci.snoop;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;

/** btsnoop with H4 packets. */
final class Btsnoop implements CaptureFormat {
    private static final int VERSION = 1;
    private static final int DATALINK_H4 = 1002;
    private static final int ACL_TYPE = 2;
    /** The format counts microseconds from the year 0. */
    private static final long UNIX_EPOCH_MICROS = 0x00DC_DDB3_0F2F_8000L;

    @Override
    public void header(ByteBuffer out) {
        out.put("btsnoop\0".getBytes(StandardCharsets.US_ASCII)).putInt(VERSION).putInt(DATALINK_H4);
    }

    @Override
    public void packet(
            ByteBuffer out, long micros, long dropped, boolean received, byte[] bytes, int offset, int length) {
        int flags = (received ? 1 : 0) | (bytes[offset] == ACL_TYPE ? 0 : 2);
        out.putInt(length).putInt(length).putInt(flags).putInt((int) dropped);
        out.putLong(UNIX_EPOCH_MICROS + micros).put(bytes, offset, length);
    }
}
