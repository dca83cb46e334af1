package dev.airocbridge.hci.testing;

import dev.airocbridge.hci.util.ByteWriter;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.SplittableRandom;

/** Makes firmware files from seeded bytes. */
public final class Images {
    public static final long PATCH_ADDRESS = 0x0021_9C00L;
    public static final int RECORD_BYTES = 251;

    private Images() {}

    public static byte[] code(int size) {
        byte[] bytes = new byte[size];
        new SplittableRandom(size).nextBytes(bytes);
        return bytes;
    }

    /** A static section for flash: its header, and then seeded bytes. */
    public static byte[] staticSection(int size) {
        return join("BRCMcfgS".getBytes(StandardCharsets.US_ASCII), code(size - 8));
    }

    /** An application for flash: its header, and then seeded bytes. */
    public static byte[] application(int size) {
        return join("BRCMcfgD".getBytes(StandardCharsets.US_ASCII), code(size - 8));
    }

    /** Write RAM records, without the launch. */
    public static byte[] writes(long address, byte[] code) {
        ByteWriter out = new ByteWriter();
        for (int at = 0; at < code.length; at += RECORD_BYTES) {
            int count = Math.min(RECORD_BYTES, code.length - at);
            out.u16(0xFC4C).u8(4 + count).i32((int) (address + at)).bytes(code, at, count);
        }
        return out.toArray();
    }

    public static byte[] launch(long address) {
        return new ByteWriter().u16(0xFC4E).u8(4).i32((int) address).toArray();
    }

    /** An .hcd file that puts {@code code(size)} at {@link #PATCH_ADDRESS}. */
    public static byte[] patch(int size) {
        return join(writes(PATCH_ADDRESS, code(size)), launch(0xFFFF_FFFFL));
    }

    public static byte[] join(byte[]... parts) {
        ByteWriter out = new ByteWriter();
        Arrays.stream(parts).forEach(out::bytes);
        return out.toArray();
    }

    /** Intel HEX records for one range, without the end record. The address is a multiple of 16. */
    public static String hexRange(long address, byte[] data) {
        StringBuilder text = new StringBuilder();
        for (int at = 0; at < data.length; at += 16) {
            long next = address + at;
            if (at == 0 || (next & 0xFFFF) == 0) {
                text.append(hexLine(0, 4, new byte[] {(byte) (next >> 24), (byte) (next >> 16)}));
            }
            text.append(hexLine((int) next, 0, Arrays.copyOfRange(data, at, Math.min(data.length, at + 16))));
        }
        return text.toString();
    }

    public static byte[] hex(String... ranges) {
        return (String.join("", ranges) + ":00000001FF\n").getBytes(StandardCharsets.US_ASCII);
    }

    private static String hexLine(int offset, int type, byte[] data) {
        ByteWriter line = new ByteWriter()
                .u8(data.length)
                .u8(offset >> 8)
                .u8(offset)
                .u8(type)
                .bytes(data);
        int sum = 0;
        for (byte each : line.toArray()) {
            sum += each;
        }
        return ":" + HexFormat.of().withUpperCase().formatHex(line.u8(-sum).toArray()) + "\n";
    }
}
