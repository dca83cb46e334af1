package dev.airocbridge.hci.snoop;

import java.nio.ByteBuffer;

/** Lays out a capture's records. Times are microseconds since 1970. */
interface CaptureFormat {
    void header(ByteBuffer out);

    /** The bytes start with the H4 type. {@code dropped} counts all the records that were left out before this one. */
    void packet(ByteBuffer out, long micros, long dropped, boolean received, byte[] bytes, int offset, int length);

    /** Adds nothing if the capture has no place for text. */
    default void text(ByteBuffer out, long micros, byte[] utf8) {}
}
