package dev.airocbridge.hci.engine;

/** Sees the raw bytes of each read on the reading thread, to diagnose a port. They are borrowed for the call. */
public interface ByteTap {
    void onBytes(byte[] bytes, int length);
}
