package dev.airocbridge.att;

import dev.airocbridge.att.internal.QueueClaim;

/**
 * Room for one value in a send queue, filled in place. Numbers are little-endian, and bytes that are not written hold
 * whatever was there before.
 *
 * <p>Make one for each sending thread, and reuse it. Later values wait behind an open claim, so commit or close it
 * soon. Applications do not implement it.
 */
public interface Claim extends AutoCloseable {
    static Claim create() {
        return new QueueClaim();
    }

    int length();

    Claim put8(int index, int value);

    Claim put16(int index, int value);

    Claim put32(int index, int value);

    Claim put64(int index, long value);

    Claim put(int index, byte[] source, int offset, int length);

    /** Sends the value. The claim can then be used again. */
    void commit();

    /** Discards the value, unless it was committed. The claim can then be used again. */
    @Override
    void close();
}
