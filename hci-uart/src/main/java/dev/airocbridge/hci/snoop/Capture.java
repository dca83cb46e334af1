package dev.airocbridge.hci.snoop;

/** Sees every HCI packet, with its H4 type byte, on the I/O threads. */
public interface Capture {
    Capture NONE = (received, bytes, offset, length) -> {};

    void record(boolean received, byte[] bytes, int offset, int length);

    /** A line of text, without its end, to stand beside the packets where the capture has a place for it. */
    default void text(String line) {}
}
