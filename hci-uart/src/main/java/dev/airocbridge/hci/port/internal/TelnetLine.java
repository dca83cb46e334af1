package dev.airocbridge.hci.port.internal;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Data and commands on one Telnet connection. It has no thread of its own, which would add a hand-off to each ACL
 * credit: whoever waits for the server's answer reads for it if nobody else is reading, and keeps the data for {@link
 * #read}. One thread at a time reads and one writes; any thread may wait or close.
 */
final class TelnetLine {
    /** Data that may arrive ahead of an answer while nobody reads: over 3 s at 3 Mbaud. */
    private static final int MAX_KEPT = 1 << 20;

    private static final int CHUNK = 16 << 10;
    private static final long POLL_NANOS = TimeUnit.MICROSECONDS.toNanos(500);
    private static final byte[] NO_OPERATION = {(byte) TelnetDecoder.IAC, (byte) TelnetDecoder.NOP};

    private final SocketLine socket;
    private final ComPortState state;
    private final TelnetDecoder decoder;
    private final ReentrantLock reading = new ReentrantLock();
    private final ReentrantLock writing = new ReentrantLock();
    private final byte[] input = new byte[4096];
    private final byte[] escaped = new byte[2 * CHUNK];
    private final ByteArrayOutputStream kept = new ByteArrayOutputStream();
    private volatile @Nullable IOException failure;

    TelnetLine(SocketLine socket, ComPortState state) {
        this.socket = socket;
        this.state = state;
        decoder = new TelnetDecoder(state);
    }

    int read(byte[] buffer) throws IOException {
        reading.lock();
        try {
            if (kept.size() == 0) {
                return receive(buffer);
            }
            byte[] all = takeKept();
            int count = Math.min(all.length, buffer.length);
            System.arraycopy(all, 0, buffer, 0, count);
            kept.write(all, count, all.length - count);
            return count;
        } finally {
            reading.unlock();
        }
    }

    /** The data that came while somebody waited for an answer. */
    byte[] takeKept() {
        byte[] all = kept.toByteArray();
        kept.reset();
        return all;
    }

    private int receive(byte[] buffer) throws IOException {
        int data;
        try {
            data = decoder.decode(buffer, socket.read(buffer));
        } catch (IOException e) {
            throw fail(e);
        }
        if (data > 0 && !socket.acknowledgesAtOnce() && writing.tryLock()) {
            try {
                send(NO_OPERATION, NO_OPERATION.length); // carries the acknowledgement that the server is waiting for
            } finally {
                writing.unlock();
            }
        }
        if (state.hasGreeted()) {
            sendCommands();
        }
        return data;
    }

    void write(byte[] buffer, int length) throws IOException {
        while (state.isSuspended()) {
            await(() -> !state.isSuspended(), Duration.ofSeconds(1));
        }
        writing.lock();
        try {
            for (int at = 0; at < length; at += CHUNK) {
                send(escaped, TelnetDecoder.escape(buffer, at, Math.min(CHUNK, length - at), escaped));
            }
        } finally {
            writing.unlock();
        }
        sendCommands();
    }

    /**
     * Sends the queued commands, unless another thread is writing: flow control may be holding that one up, and it
     * sends them afterwards.
     */
    void sendCommands() throws IOException {
        while (state.hasUnsent() && writing.tryLock()) {
            try {
                byte[] commands = state.takeUnsent();
                send(commands, commands.length);
            } finally {
                writing.unlock();
            }
        }
    }

    private void send(byte[] bytes, int length) throws IOException {
        try {
            socket.write(bytes, length);
        } catch (IOException e) {
            throw fail(e);
        }
    }

    /**
     * Waits for the condition, and returns whether it came true in time. An interrupt is kept for later: a change of
     * speed must finish.
     */
    boolean await(BooleanSupplier condition, Duration timeout) throws IOException {
        long deadline = System.nanoTime() + timeout.toNanos();
        boolean interrupted = false;
        try {
            while (!condition.getAsBoolean() && deadline - System.nanoTime() > 0) {
                if (failure != null) {
                    throw failure;
                }
                if (!readAhead(condition)) {
                    interrupted |= Thread.interrupted();
                    LockSupport.parkNanos(POLL_NANOS);
                }
            }
            return condition.getAsBoolean();
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private boolean readAhead(BooleanSupplier condition) throws IOException {
        if (!reading.tryLock()) {
            return false;
        }
        try {
            if (!condition.getAsBoolean()) { // the last reader may have seen the answer
                kept.write(input, 0, receive(input));
            }
            if (kept.size() > MAX_KEPT) {
                throw fail(new IOException("the server sent more than 1 MiB of data in place of an answer"));
            }
            return true;
        } finally {
            reading.unlock();
        }
    }

    /** Ends the connection. Reading and writing then fail with the first cause. */
    synchronized IOException fail(IOException cause) {
        IOException first = failure == null ? cause : failure;
        failure = first;
        socket.close();
        return first;
    }
}
