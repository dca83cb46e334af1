package dev.airocbridge.system.fuzz;

import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import java.util.function.Consumer;

/** Cuts an emulated board's output into H5 frames, or into H4 packets with each L2CAP frame in one. */
final class Splitter {
    private final boolean h5;
    private final Consumer<byte[]> sink;
    private byte[] rest = {};
    private byte[] frame = {};

    Splitter(boolean h5, Consumer<byte[]> sink) {
        this.h5 = h5;
        this.sink = sink;
    }

    void add(byte[] bytes, int count) {
        rest = new ByteWriter().bytes(rest).bytes(bytes, 0, count).toArray();
        for (int size = nextSize(); size <= rest.length; size = nextSize()) {
            byte[] packet = Layer.head(rest, size);
            rest = Layer.tail(rest, size);
            if (!h5 && packet[0] == Layer.ACL) {
                join(packet);
            } else {
                sink.accept(packet);
            }
        }
    }

    private int nextSize() {
        if (h5) {
            int end = 2;
            while (end < rest.length && rest[end] != (byte) H5Layer.DELIMITER) {
                end++;
            }
            return end + 1;
        } else if (rest.length > 0 && rest[0] == Layer.EVENT) {
            return 3 + (rest.length < 3 ? 0 : Bytes.u8(rest, 2));
        } else if (rest.length > 0 && rest[0] == Layer.ACL) {
            return 5 + (rest.length < 5 ? 0 : Bytes.u16(rest, 3));
        }
        return 1;
    }

    private void join(byte[] packet) {
        boolean continues = (packet[2] & 0x30) == 0x10;
        if (continues && frame.length == 0) {
            return;
        }
        frame = continues
                ? new ByteWriter().bytes(frame).bytes(Layer.tail(packet, 5)).toArray()
                : packet;
        if (frame.length >= 9 && frame.length >= 9 + Bytes.u16(frame, 5)) {
            Bytes.put16(frame, 3, frame.length - 5);
            sink.accept(frame);
            frame = new byte[0];
        }
    }
}
