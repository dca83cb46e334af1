package dev.airocbridge.hci.time;

/** A listener's place in a list. Closing it removes the listener, from any thread; closing twice is harmless. */
public interface Registration extends AutoCloseable {
    @Override
    void close();
}
