package dev.airocbridge.hci.airoc;

import dev.airocbridge.hci.util.Require;
import java.util.Arrays;
import java.util.Locale;
import java.util.zip.CRC32;

/** Bytes that belong at one address of the chip's memory. Immutable. */
public final class Segment {
    private final long address;
    private final byte[] data;

    /** Keeps the array without copying it. */
    Segment(long address, byte[] data) {
        this.address = address;
        this.data = data;
    }

    /** A segment with a copy of these bytes. */
    public static Segment of(long address, byte[] data) {
        Require.that(address >= 0 && address <= (1L << 32) - data.length, "the range must lie within 32 bits");
        return new Segment(address, data.clone());
    }

    /** The address of the first byte: unsigned, 32 bits. */
    public long address() {
        return address;
    }

    public int size() {
        return data.length;
    }

    /** The first address after the segment. */
    public long end() {
        return address + data.length;
    }

    /** A copy of the bytes. */
    public byte[] data() {
        return data.clone();
    }

    /** The CRC-32 that a minidriver's Verify CRC gives for these bytes. */
    public long crc32() {
        CRC32 crc = new CRC32();
        crc.update(data);
        return crc.getValue();
    }

    /** The part from one address up to another, which is empty if the segment lies outside them. */
    public Segment slice(long from, long to) {
        long first = Math.min(Math.max(from, address), end());
        long last = Math.max(first, Math.min(to, end()));
        return new Segment(first, Arrays.copyOfRange(data, (int) (first - address), (int) (last - address)));
    }

    @Override
    public String toString() {
        return String.format(Locale.ROOT, "0x%08X, %d bytes", address, data.length);
    }
}
