package dev.airocbridge.emulator.internal.line;

import dev.airocbridge.hci.port.ByteChannel;
import dev.airocbridge.hci.port.LineSettings;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.util.concurrent.locks.LockSupport;

/** An open {@link MemoryPort}, with a receive buffer like that of a serial driver. */
final class MemoryChannel implements ByteChannel, HostEnd {
    private static final int DRIVER_BUFFER = 16 * 1024;
    private static final long READ_TIMEOUT_MILLIS = 100;

    /** A write on a virtual clock cannot wait, so past this much it fails. */
    private static final int MOST_UNSENT = 4 << 20;

    private final Uart uart;
    private final boolean virtual;
    private final ByteBuffer received = ByteBuffer.allocate(DRIVER_BUFFER);
    private volatile LineSettings settings;
    private volatile boolean open = true;
    private volatile boolean rts = true;
    private Runnable listener = () -> {};

    MemoryChannel(Uart uart, LineSettings settings) {
        this.uart = uart;
        this.settings = settings;
        this.virtual = uart.timeline.source().isVirtual();
    }

    @Override
    @SuppressWarnings("WaitNotInLoop") // returning 0 early is allowed
    public synchronized int read(byte[] buffer) throws IOException {
        if (open && received.position() == 0 && !virtual) {
            try {
                wait(READ_TIMEOUT_MILLIS);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new InterruptedIOException();
            }
        }
        requireOpen();
        int count = Math.min(buffer.length, received.position());
        received.flip().get(buffer, 0, count).compact();
        return count;
    }

    @Override
    public void write(byte[] buffer, int length) throws IOException {
        requireOpen();
        while (!uart.timeline.call(() -> tryWrite(buffer, length))) {
            requireOpen();
            if (virtual || Thread.currentThread().isInterrupted()) {
                throw new IOException("the emulated board takes no more bytes");
            }
            LockSupport.parkNanos(Timeline.MILLISECOND);
        }
    }

    private boolean tryWrite(byte[] buffer, int length) {
        Inbound line = uart.inbound();
        if (!open || (virtual ? line.queued() > MOST_UNSENT : line.isFull())) {
            return false;
        }
        line.write(buffer, length, settings);
        return true;
    }

    @Override
    public boolean configure(LineSettings newSettings) {
        settings = newSettings;
        rts = true;
        return open;
    }

    /** With flow control the driver keeps the line asserted, whatever it is told. */
    @Override
    public boolean setRts(boolean on) {
        rts = on || settings.flowControl();
        return open;
    }

    @Override
    public boolean rts(boolean assumed) {
        return rts;
    }

    @Override
    public boolean isHeldOff() {
        return uart.timeline.call(() -> uart.holdsHostOff());
    }

    @Override
    public void onReadable(Runnable newListener) {
        if (!virtual) {
            ByteChannel.super.onReadable(newListener);
        }
        listener = newListener;
    }

    @Override
    public void close() {
        uart.timeline.run(() -> {
            if (open) {
                uart.attach(null);
            }
            end();
        });
    }

    @Override
    public int offer(byte[] bytes, int offset, int length) {
        int count;
        synchronized (this) {
            count = Math.min(length, received.remaining());
            received.put(bytes, offset, count);
            if (!virtual) {
                notifyAll();
            }
        }
        if (count > 0) {
            listener.run();
        }
        return count;
    }

    @Override
    public LineSettings settings() {
        return settings;
    }

    @Override
    public void lost() {
        end();
        listener.run();
    }

    private synchronized void end() {
        open = false;
        notifyAll();
    }

    private void requireOpen() throws IOException {
        if (!open) {
            throw new IOException("the emulated port is closed or unplugged");
        }
    }
}
