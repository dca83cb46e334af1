package dev.airocbridge.hci.snoop;

import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.time.Timebase;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Writes a btsnoop file with H4 packets (datalink 1002). A failed write ends the capture, never the link. */
public final class BtsnoopWriter implements Capture, AutoCloseable {
    private static final int VERSION = 1;
    private static final int DATALINK_H4 = 1002;
    private static final int RECORD_HEADER = 24;
    private static final int ACL_TYPE = 2;
    /** The format counts microseconds from the year 0. */
    private static final long UNIX_EPOCH_MICROS = 0x00DC_DDB3_0F2F_8000L;

    private final String name;
    private final OutputStream out;
    private final Timebase time;
    private final long originMicros;
    private final ByteBuffer buffer = ByteBuffer.allocate(64 * 1024);
    private boolean ended;
    private volatile @Nullable BluetoothException failure;

    BtsnoopWriter(String name, OutputStream out, Timebase time, long unixMillis) {
        this.name = name;
        this.out = out;
        this.time = time;
        this.originMicros = UNIX_EPOCH_MICROS + unixMillis * 1000 - time.nanoTime() / 1000;
        buffer.put("btsnoop\0".getBytes(StandardCharsets.US_ASCII))
                .putInt(VERSION)
                .putInt(DATALINK_H4);
    }

    /**
     * Leaves what the file holds until {@link #begin()}. The file is for its owner alone, since a capture holds the keys
     * of encrypted links.
     */
    public static BtsnoopWriter create(Path file, Timebase time) {
        OutputStream out;
        try {
            out = new FileOutputStream(file.toFile(), true); // unlike a channel, an interrupt does not close it
        } catch (IOException e) {
            throw new BadFileException("cannot write the capture " + e.getMessage(), e);
        }
        try {
            PosixFileAttributeView view = Files.getFileAttributeView(file, PosixFileAttributeView.class);
            if (view != null && Files.isRegularFile(file)) {
                view.setPermissions(PosixFilePermissions.fromString("rw-------"));
            }
        } catch (IOException e) {
            LoggerFactory.getLogger(BtsnoopWriter.class).warn("others may be able to read the capture {}", file);
        }
        return new BtsnoopWriter(file.toString(), out, time, System.currentTimeMillis());
    }

    /** Empties the file, once the port is open. Were it busy, the file could be the capture of whoever has it. */
    public synchronized void begin() {
        try {
            if (Files.isRegularFile(Path.of(name))) {
                new FileOutputStream(name).close();
            }
        } catch (IOException e) {
            fail(e);
        }
    }

    /** Closes without having written anything. */
    public synchronized void abandon() {
        ended = true;
        close();
    }

    @Override
    public synchronized void record(boolean received, byte[] bytes, int offset, int length) {
        if (buffer.remaining() < RECORD_HEADER + length) {
            flush();
        }
        if (!ended) {
            int flags = (received ? 1 : 0) | (bytes[offset] == ACL_TYPE ? 0 : 2);
            buffer.putInt(length).putInt(length).putInt(flags).putInt(0);
            buffer.putLong(originMicros + time.nanoTime() / 1000).put(bytes, offset, length);
        }
    }

    public synchronized void flush() {
        try {
            if (!ended && buffer.position() > 0) {
                out.write(buffer.array(), 0, buffer.position());
            }
        } catch (IOException e) {
            fail(e);
        }
        buffer.clear();
    }

    public Optional<BluetoothException> failure() {
        return Optional.ofNullable(failure);
    }

    @Override
    public synchronized void close() {
        flush();
        try {
            out.close();
        } catch (IOException e) {
            fail(e);
        }
        ended = true;
    }

    private void fail(IOException cause) {
        if (!ended) {
            ended = true;
            String message = "the capture " + name + " is incomplete: " + cause.getMessage();
            failure = new BluetoothException(message, cause);
            LoggerFactory.getLogger(BtsnoopWriter.class).error(message);
        }
    }
}
