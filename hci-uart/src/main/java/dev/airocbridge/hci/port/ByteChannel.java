package dev.airocbridge.hci.port;

import java.io.IOException;
import java.util.OptionalInt;

/**
 * An open {@link Port}. One thread at a time reads and one writes; any thread may configure or close. An
 * {@link IOException} means that the port is lost. Buffers are borrowed until the call returns.
 */
public interface ByteChannel extends AutoCloseable {
    /**
     * Reads what has arrived into the start of the buffer, and returns its size. With nothing there it waits about 100
     * ms, or not at all on a virtual clock, and returns 0.
     */
    int read(byte[] buffer) throws IOException;

    /** Writes the start of the buffer. Flow control can block this without limit, except on a virtual clock. */
    void write(byte[] buffer, int length) throws IOException;

    /** Applies the settings at once, without draining. Returns false if the adapter refuses them. */
    boolean configure(LineSettings settings);

    /** False where line settings mean nothing, as over TCP. */
    default boolean isUart() {
        return true;
    }

    /** True if a network lies in between. Bytes can then be late, and news of the modem lines a second old. */
    default boolean isRemote() {
        return false;
    }

    /** True if the other side is known to hold CTS off. False where there are no modem lines. */
    default boolean isHeldOff() {
        return false;
    }

    /**
     * Asserts or releases RTS until the next {@link #configure}. Flow control must be off, or the driver owns the line.
     * Returns false if the port has no such line, like a pty.
     */
    default boolean setRts(boolean on) {
        return false;
    }

    /** Asserts or releases DTR for as long as the port is open. Returns false if the port has no such line. */
    default boolean setDtr(boolean on) {
        return false;
    }

    /** The USB adapter's latency timer in milliseconds, where the system tells it. */
    default OptionalInt latencyTimerMillis() {
        return OptionalInt.empty();
    }

    /** A channel on a virtual clock calls the listener whenever bytes arrive or the port is lost. */
    default void onReadable(Runnable listener) {
        throw new UnsupportedOperationException("this channel does not run on a virtual clock");
    }

    /** Returns in bounded time, even if a write is stuck. Unsent bytes may be dropped. */
    @Override
    void close();
}
