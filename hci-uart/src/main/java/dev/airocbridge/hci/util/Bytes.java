package dev.airocbridge.hci.util;

import java.util.HexFormat;

/** Little-endian fields and hex text, shared by every codec. */
public final class Bytes {
    private static final HexFormat SPACED = HexFormat.ofDelimiter(" ").withUpperCase();

    private Bytes() {}

    public static int u8(byte[] bytes, int at) {
        return bytes[at] & 0xFF;
    }

    public static int u16(byte[] bytes, int at) {
        return (bytes[at] & 0xFF) | (bytes[at + 1] & 0xFF) << 8;
    }

    public static int i32(byte[] bytes, int at) {
        return u16(bytes, at) | u16(bytes, at + 2) << 16;
    }

    public static long i64(byte[] bytes, int at) {
        return Integer.toUnsignedLong(i32(bytes, at)) | (long) i32(bytes, at + 4) << 32;
    }

    public static void put16(byte[] bytes, int at, int value) {
        bytes[at] = (byte) value;
        bytes[at + 1] = (byte) (value >>> 8);
    }

    public static void put32(byte[] bytes, int at, int value) {
        put16(bytes, at, value);
        put16(bytes, at + 2, value >>> 16);
    }

    public static void put64(byte[] bytes, int at, long value) {
        put32(bytes, at, (int) value);
        put32(bytes, at + 4, (int) (value >>> 32));
    }

    public static byte[] reversed(byte[] bytes) {
        byte[] result = new byte[bytes.length];
        for (int i = 0; i < result.length; i++) {
            result[i] = bytes[bytes.length - 1 - i];
        }
        return result;
    }

    /** Formats as {@code 0E 04 01}. */
    public static String hex(byte[] bytes) {
        return SPACED.formatHex(bytes);
    }

    public static String hex(byte[] bytes, int offset, int length) {
        return SPACED.formatHex(bytes, offset, offset + length);
    }

    /**
     * Parses hex as people type it: either case; {@code :}, {@code -}, commas, spaces or nothing between bytes; with or
     * without {@code 0x}.
     */
    public static byte[] parseHex(String text) {
        StringBuilder digits = new StringBuilder();
        String[] groups = text.strip().split("[\\s:,-]+", -1);
        for (String group : groups) {
            boolean prefixed = group.regionMatches(true, 0, "0x", 0, 2);
            String bare = prefixed ? group.substring(2) : group;
            if (!bare.chars().allMatch(HexFormat::isHexDigit) || (prefixed && bare.isEmpty())) {
                throw new IllegalArgumentException("'" + Text.printable(group) + "' is not hex");
            }
            if (bare.length() == 1 && (prefixed || groups.length > 1)) {
                digits.append('0');
            } else if (bare.length() % 2 != 0) {
                throw new IllegalArgumentException("'" + group + "' has an odd number of hex digits");
            }
            digits.append(bare);
        }
        return HexFormat.of().parseHex(digits);
    }
}
