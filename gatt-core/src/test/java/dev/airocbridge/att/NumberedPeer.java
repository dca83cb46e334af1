package dev.airocbridge.att;

import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.function.Consumer;

/** Takes ACL packets, and checks that each sender's values come whole, once and in order. */
final class NumberedPeer implements Consumer<byte[]> {
    private final AtomicIntegerArray next = new AtomicIntegerArray(8);

    /** 5 to 20 bytes, so that it takes one or two cells of the ring. */
    static byte[] value(int sender, int number) {
        byte[] value = new byte[5 + (number & 15)];
        Arrays.fill(value, (byte) (number * 31 + sender));
        value[0] = (byte) sender;
        Bytes.put32(value, 1, number);
        return value;
    }

    static byte[] writeCommand(int handle, byte[] value) {
        return new ByteWriter().u8(0x52).u16(handle).bytes(value).toArray();
    }

    int count(int sender) {
        return next.get(sender);
    }

    @Override
    public void accept(byte[] frame) {
        ByteReader pdu = new ByteReader(frame).skip(4);
        if (pdu.u8() != 0x23) {
            check(pdu.skip(2).rest());
        }
        while (pdu.remaining() > 0) {
            check(pdu.bytes(pdu.skip(2).u16()));
        }
    }

    private void check(byte[] value) {
        byte[] expected = value(value[0], next.getAndIncrement(value[0]));
        if (!Arrays.equals(value, expected)) {
            throw new AssertionError(Bytes.hex(value) + " came in place of " + Bytes.hex(expected));
        }
    }
}
