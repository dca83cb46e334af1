package dev.airocbridge.bench;

import dev.airocbridge.att.Claim;
import dev.airocbridge.hci.util.Bytes;
import java.util.Arrays;
import java.util.Random;

/**
 * The values that a benchmark sends: a 32-bit little-endian count from 0, then pseudo-random bytes that depend on the
 * count. So a receiver can tell damage to either. Safe for any thread; nothing here allocates or keeps an array.
 */
public final class NumberedValues {
    /** The shortest value: the count alone. */
    public static final int MIN_LENGTH = Integer.BYTES;

    /** The longest SDU of a channel. */
    static final int MAX_LENGTH = 0xFFFF;

    private static final int OFFSET_BITS = 12;
    private static final int GOLDEN_RATIO = 0x9E3779B1;

    /** Each value's content is a slice of this array, so filling a value takes a single copy. */
    private static final byte[] NOISE = new byte[(1 << OFFSET_BITS) + MAX_LENGTH];

    static {
        new Random(0x54505554).nextBytes(NOISE); // the JDK specifies this generator, so all machines agree
    }

    private NumberedValues() {}

    /** Fills the whole claim, which must hold at least {@link #MIN_LENGTH} bytes. */
    public static Claim fill(Claim claim, int count) {
        return claim.put32(0, count).put(MIN_LENGTH, NOISE, slice(count), claim.length() - MIN_LENGTH);
    }

    /** Fills the whole array, which must hold {@link #MIN_LENGTH} to 65,535 bytes. */
    public static byte[] fill(byte[] value, int count) {
        Bytes.put32(value, 0, count);
        System.arraycopy(NOISE, slice(count), value, MIN_LENGTH, value.length - MIN_LENGTH);
        return value;
    }

    /** Whether these bytes are an undamaged value: their content is what {@code fill} writes for their count. */
    public static boolean isIntact(byte[] bytes, int offset, int length) {
        if (length < MIN_LENGTH || length > MAX_LENGTH) {
            return false;
        }
        int from = slice(Bytes.i32(bytes, offset));
        return Arrays.equals(bytes, offset + MIN_LENGTH, offset + length, NOISE, from, from + length - MIN_LENGTH);
    }

    private static int slice(int count) {
        return (count * GOLDEN_RATIO) >>> (Integer.SIZE - OFFSET_BITS);
    }
}
