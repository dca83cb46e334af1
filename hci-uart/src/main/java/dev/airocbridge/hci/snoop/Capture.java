package dev.airocbridge.hci.snoop;

/** Sees every HCI packet, with its H4 type byte, on the I/O threads. */
public interface Capture {
    Capture NONE = (received, bytes, offset, length) -> {};

    void record(boolean received, byte[] bytes, int offset, int length);
}
