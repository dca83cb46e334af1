package dev.airocbridge.att;

import dev.airocbridge.att.internal.ValueView;
import java.nio.charset.StandardCharsets;
import java.util.Objects;

/**
 * A received attribute value, read in place from the receive buffer. Numbers are little-endian, and reading past the
 * end throws {@link IndexOutOfBoundsException}.
 *
 * <p>It is valid only on the stack's thread, until the callback that got it returns; after that every method throws
 * {@link IllegalStateException} or shows a later value. Copy what you keep. Applications do not implement it.
 */
public interface Value {
    /**
     * A copy of these bytes, such as the result of a read, so that one parser serves reads and notifications. It stays
     * valid for good and on any thread. Its handle is 0.
     */
    static Value of(byte[] bytes) {
        return new ValueView().wrap(0, bytes.clone(), 0, bytes.length);
    }

    int handle();

    int length();

    /** The byte at this index, from 0 to 255. */
    int u8(int index);

    /** The byte at this index, from -128 to 127. */
    default int i8(int index) {
        return (byte) u8(index);
    }

    /** The two bytes from this index on, as an unsigned number. */
    int u16(int index);

    /** The two bytes from this index on, as a signed number. */
    default int i16(int index) {
        return (short) u16(index);
    }

    /** The four bytes from this index on, as an unsigned number. */
    default long u32(int index) {
        return Integer.toUnsignedLong(i32(index));
    }

    /** The four bytes from this index on, as a signed number. */
    int i32(int index);

    /** The eight bytes from this index on, as a signed number. */
    long i64(int index);

    /** The whole value as text, read as {@link #text(int, int)} does. */
    default String text() {
        return text(0, length());
    }

    /**
     * These bytes as UTF-8 text, in which a malformed sequence becomes U+FFFD. This allocates. Pass a peer's text through
     * {@link dev.airocbridge.gap.PeerText#escape} before you show it.
     */
    default String text(int index, int length) {
        Objects.checkFromIndexSize(index, length, length());
        return new String(array(), offset() + index, length, StandardCharsets.UTF_8);
    }

    /** Copies the whole value into the target. */
    void copyTo(byte[] target, int targetOffset);

    /** A copy to keep. This allocates. */
    byte[] toByteArray();

    /** The array that holds the value from {@link #offset()} on, for bulk reading. Never write to it. */
    byte[] array();

    int offset();
}
