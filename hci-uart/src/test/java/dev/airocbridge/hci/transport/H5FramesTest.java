package dev.airocbridge.hci.transport;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The codec takes eight bytes at a time. This compares it with Core Vol 4, Part D, 3 to 5, done bit by bit. */
class H5FramesTest implements H5Decoder.Listener {
    /** The bytes that SLIP escapes, and those that a word-wide search could mistake for them. */
    private static final byte[] AWKWARD = Bytes.parseHex("C0 DB 11 13 C1 DA 10 12 40 5B 91 93 DC DD 00 01 80 FF");

    private final List<String> decoded = new ArrayList<>();

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void randomFramesMatchAPlainReference(boolean flowControl) {
        Random random = new Random(5);
        PacketRig rig = new PacketRig();
        H5Decoder decoder = new H5Decoder(rig, this, rig.counters);
        for (int round = 0; round < 2000; round++) {
            int size = round == 0 ? Packets.MAX_SIZE : 1 + random.nextInt(round % 4 == 0 ? Packets.MAX_SIZE : 40);
            byte[] packet = packet(random, size);
            int flags = random.nextInt(256);
            byte[] expected = reference(flags, packet, flowControl);

            int offset = random.nextInt(8);
            byte[] target = new byte[offset + H5Frames.MAX_ENCODED];
            int end = H5Frames.write(target, offset, flags, packet, size, H5Frames.escapeTable(flowControl));
            assertThat(Arrays.copyOfRange(target, offset, end)).isEqualTo(expected);

            decoded.clear();
            for (int at = 0; at < expected.length; ) {
                int to = Math.min(expected.length, at + 1 + random.nextInt(expected.length));
                at = decoder.decode(expected, at, to, flowControl, 0);
            }
            assertThat(decoded).containsExactly(flags + ": " + Bytes.hex(packet));
        }
        assertThat(rig.counters.get(HciMetric.H5_BAD_FRAMES)).isZero();
    }

    private static byte[] packet(Random random, int size) {
        byte[] packet = new byte[size];
        random.nextBytes(packet);
        for (int left = random.nextInt(1 + random.nextInt(2 * size)); left > 0; left--) {
            packet[random.nextInt(size)] = AWKWARD[random.nextInt(AWKWARD.length)];
        }
        packet[0] = Packets.ACL;
        return packet;
    }

    private static byte[] reference(int flags, byte[] packet, boolean flowControl) {
        int length = packet.length - 1;
        int second = packet[0] | (length & 0x0F) << 4;
        ByteWriter frame = new ByteWriter().u8(flags).u8(second).u8(length >> 4);
        frame.u8(~(flags + second + (length >> 4)) & 0xFF).bytes(Arrays.copyOfRange(packet, 1, packet.length));
        if ((flags & 0x40) != 0) {
            int crc = 0xFFFF;
            for (byte value : frame.toArray()) {
                for (int bit = 0; bit < 8; bit++) {
                    crc = (crc << 1 ^ ((crc >> 15 ^ value >> bit) & 1) * 0x1021) & 0xFFFF;
                }
            }
            frame.u8(crc >> 8).u8(crc & 0xFF);
        }
        List<Integer> escaped = flowControl ? List.of(0xC0, 0xDB, 0x11, 0x13) : List.of(0xC0, 0xDB);
        ByteWriter line = new ByteWriter().u8(0xC0);
        for (byte value : frame.toArray()) {
            int index = escaped.indexOf(value & 0xFF);
            if (index >= 0) {
                line.u8(0xDB);
            }
            line.u8(index >= 0 ? 0xDC + index : value & 0xFF);
        }
        return line.u8(0xC0).toArray();
    }

    @Override
    public void onFrame(int flags, byte[] packet, int size, boolean claimed, long now) {
        decoded.add(flags + ": " + Bytes.hex(packet, 0, size));
    }

    @Override
    public void onFlowControl(boolean stop, long now) {
        decoded.add("flow control");
    }
}
