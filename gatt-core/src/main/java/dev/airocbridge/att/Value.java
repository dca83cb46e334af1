package dev.airocbridge.att;

/**
 * A received attribute value, seen where it lies in the receive ring. Numbers are little-endian.
 *
 * <p>It is valid only on the stack's thread, until the callback that got it returns; after that every method throws
 * {@link IllegalStateException} or shows a later value. Copy what you keep. Applications do not implement it.
 */
public interface Value {
    int handle();

    int length();

    int u8(int index);

    int u16(int index);

    int i32(int index);

    long i64(int index);

    /** Copies the whole value into the target. */
    void copyTo(byte[] target, int targetOffset);

    /** A copy to keep. This allocates. */
    byte[] toByteArray();

    /** The array that holds the value from {@link #offset()} on, for bulk reading. Never write to it. */
    byte[] array();

    int offset();
}
