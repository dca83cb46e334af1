package dev.airocbridge.security;

import dev.airocbridge.hci.util.Require;
import java.security.MessageDigest;
import java.util.Arrays;

/** A 128-bit secret, which {@link #toString()} does not show. Immutable. */
public final class Key {
    public static final int LENGTH = 16;

    private final byte[] bytes;

    private Key(byte[] bytes) {
        this.bytes = bytes;
    }

    /** A key from 16 bytes, least significant first, as SMP and HCI carry them. */
    public static Key fromWire(byte[] bytes) {
        Require.that(bytes.length == LENGTH, "a key has 16 bytes");
        return new Key(bytes.clone());
    }

    /** A copy of the 16 bytes, least significant first. */
    public byte[] toWire() {
        return bytes.clone();
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof Key key && MessageDigest.isEqual(bytes, key.bytes);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(bytes);
    }

    @Override
    public String toString() {
        return "(secret)";
    }
}
