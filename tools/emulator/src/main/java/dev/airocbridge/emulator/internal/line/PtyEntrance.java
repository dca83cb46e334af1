package dev.airocbridge.emulator.internal.line;

import com.sun.jna.Memory;
import dev.airocbridge.hci.bridge.Bridge;
import dev.airocbridge.hci.port.ByteChannel;
import dev.airocbridge.hci.port.LineSettings;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Takes a bridge's clients from a pseudo-terminal. Its slave side is left closed, so that a leaving client shows. */
public final class PtyEntrance implements Bridge.Entrance, AutoCloseable {
    private static final int BUFFER = 4096;
    private static final int POLL_MILLIS = 100;
    private static final int IDLE_MILLIS = 20;
    private static final short POLLOUT = 0x04;
    private static final short POLLHUP = 0x10;

    private final PtyPair pty = PtyPair.open();
    private final Memory input = new Memory(BUFFER);
    private final Memory output = new Memory(BUFFER);

    public PtyEntrance() {
        Libc.close(pty.slave());
    }

    public Path device() {
        return Path.of(pty.path());
    }

    /**
     * Waits for a client, which counts as one once it has written something. It may open and close the device several
     * times before that.
     */
    @Override
    public Optional<ByteChannel> awaitClient() {
        int events = poll(Libc.POLLIN);
        if ((events & POLLHUP) != 0) {
            Libc.read(pty.master(), input, BUFFER); // discard what a departed client left
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(IDLE_MILLIS));
        }
        return events == Libc.POLLIN ? Optional.of(new Client()) : Optional.empty();
    }

    private int poll(short events) {
        try (Memory watch = new Memory(8)) {
            watch.setInt(0, pty.master());
            watch.setShort(4, events);
            return Libc.poll(watch, 1, POLL_MILLIS) > 0 ? watch.getShort(6) : 0;
        }
    }

    @Override
    public void close() {
        Libc.close(pty.master());
    }

    private final class Client implements ByteChannel {
        private volatile boolean closed;

        @Override
        public int read(byte[] buffer) throws IOException {
            if (poll(Libc.POLLIN) == 0) {
                return 0;
            }
            int count = (int) Libc.read(pty.master(), input, Math.min(BUFFER, buffer.length));
            if (count <= 0) {
                throw new EOFException();
            }
            input.read(0, buffer, 0, count);
            return count;
        }

        @Override
        public void write(byte[] buffer, int length) throws IOException {
            output.write(0, buffer, 0, length);
            long at = 0;
            while (at < length) {
                long written = closed ? 0 : Libc.write(pty.master(), output.share(at), length - at);
                if (written > 0) {
                    at += written;
                } else if (closed || (poll(POLLOUT) & POLLHUP) != 0) {
                    throw new EOFException();
                }
            }
        }

        @Override
        public boolean configure(LineSettings settings) {
            return true;
        }

        /** Ends the client's session, and discards what it left unread so that the next client does not get it. */
        @Override
        public void close() {
            closed = true;
            int slave = Libc.open(pty.path(), Libc.O_RDWR | Libc.O_NOCTTY | Libc.O_CLOEXEC);
            if (slave >= 0) {
                Libc.tcflush(slave, Libc.TCIFLUSH);
                Libc.close(slave);
            }
        }
    }
}
