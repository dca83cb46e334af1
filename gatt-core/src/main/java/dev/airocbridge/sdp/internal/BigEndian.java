package dev.airocbridge.sdp.internal;

import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;

/** Writes and reads SDP's fields, which unlike the rest of Bluetooth's have their most significant byte first. */
final class BigEndian {
    private final ByteWriter out = new ByteWriter();

    static int u16(ByteReader in) {
        return in.u8() << 8 | in.u8();
    }

    static int i32(ByteReader in) {
        return Integer.reverseBytes(in.i32());
    }

    BigEndian u8(int value) {
        out.u8(value);
        return this;
    }

    BigEndian u16(int value) {
        return u8(value >>> 8).u8(value);
    }

    BigEndian i32(int value) {
        return u16(value >>> 16).u16(value);
    }

    BigEndian bytes(byte[] bytes) {
        out.bytes(bytes);
        return this;
    }

    byte[] toArray() {
        return out.toArray();
    }
}
