package dev.airocbridge.hci.port;

import com.fazecast.jSerialComm.SerialPort;
import dev.airocbridge.hci.port.internal.LineControl;
import dev.airocbridge.hci.port.internal.UncheckedSpeeds;
import dev.airocbridge.hci.util.Interrupts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.OptionalInt;

/** An open jSerialComm port. Each call copies its whole array across JNI, so callers pass small ones. */
final class SerialChannel implements ByteChannel, UncheckedSpeeds {
    /** jSerialComm rounds down to tenths of a second, and 0 would spin. */
    private static final int READ_TIMEOUT_MILLIS = 100;

    private static final long CLOSE_TIMEOUT_MILLIS = 500;

    private final SerialPort port;
    private final String device;
    private final LineControl line;
    private final byte[][] shortBuffers = {new byte[512], new byte[2048], new byte[4096]};
    private volatile boolean closed;

    SerialChannel(SerialPort port, String device, LineControl line) {
        this.port = port;
        this.device = device;
        this.line = line;
    }

    /**
     * Sets the read timeout. TIMEOUT_WRITE_BLOCKING is not used, as it drains after each write, which leaves the UART
     * idle between them.
     */
    static void setTimeouts(SerialPort port) {
        port.setComPortTimeouts(SerialPort.TIMEOUT_READ_SEMI_BLOCKING, READ_TIMEOUT_MILLIS, 0);
    }

    /**
     * Keeps jSerialComm from setting BRKINT on Linux. With that flag the kernel copies input byte by byte, and throws
     * away what is unread when the line breaks, as it may when a chip restarts. The library leaves the flag off only in
     * RS-485 mode, which does nothing else once it may not tell the driver.
     */
    static void keepInputRaw(SerialPort port) {
        port.disableRs485ModeControl();
        port.setRs485ModeParameters(true, true, 0, 0);
    }

    @Override
    public int read(byte[] buffer) throws IOException {
        int count = closed ? -1 : port.readBytes(buffer, buffer.length);
        if (count < 0) {
            throw new IOException("reading failed");
        }
        return count;
    }

    @Override
    public void write(byte[] buffer, int length) throws IOException {
        // jSerialComm writes until all is out, and returns a short count, even 0, only when the device is gone.
        if (closed || port.writeBytes(smallest(buffer, length), length) != length) {
            throw new IOException("writing failed");
        }
    }

    /** Copying a short write to a short array costs less than jSerialComm's copy of the whole long one. */
    private byte[] smallest(byte[] buffer, int length) {
        for (byte[] shorter : shortBuffers) {
            if (length <= shorter.length && shorter.length < buffer.length) {
                System.arraycopy(buffer, 0, shorter, 0, length);
                return shorter;
            }
        }
        return buffer;
    }

    @Override
    public boolean configure(LineSettings settings) {
        return !closed && line.configure(settings);
    }

    @Override
    public boolean setRts(boolean on) {
        return !closed && line.holdRts(on);
    }

    @Override
    public boolean setDtr(boolean on) {
        return !closed && line.setDtr(on);
    }

    @Override
    public int highestSafeBaud() {
        return UncheckedSpeeds.highestSafeBaud(device, port.getVendorID(), port.getProductID());
    }

    /**
     * Whether CTS is off. A pty reports every modem line as off, our own RTS included, which tells it from a real port.
     */
    @Override
    public boolean isHeldOff() {
        return !closed && port.getRTS() && !port.getCTS();
    }

    @Override
    public OptionalInt latencyTimerMillis() {
        try {
            String name = String.valueOf(Path.of(device).getFileName());
            Path file = Path.of("/sys/class/tty", name, "device", "latency_timer");
            return OptionalInt.of(Integer.parseInt(Files.readString(file).strip()));
        } catch (IOException | NumberFormatException | InvalidPathException e) {
            return OptionalInt.empty(); // only Linux's FTDI driver has this file
        }
    }

    /** Closing can block on an unplugged or flow-controlled port, so it gets a thread that we can abandon. */
    @Override
    public synchronized void close() {
        if (closed) {
            return;
        }
        closed = true;
        Thread closer = new Thread(port::closePort, "airoc-close");
        closer.setDaemon(true);
        closer.start();
        Interrupts.deferDuring(() -> awaitEnd(closer)); // the port must be free for the next user all the same
    }

    private static void awaitEnd(Thread closer) {
        try {
            closer.join(CLOSE_TIMEOUT_MILLIS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
