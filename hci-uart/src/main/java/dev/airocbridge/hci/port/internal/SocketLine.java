package dev.airocbridge.hci.port.internal;

import dev.airocbridge.hci.port.ByteChannel;
import dev.airocbridge.hci.port.LineSettings;
import java.io.EOFException;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketTimeoutException;

/** A connected TCP socket as a byte channel. */
public final class SocketLine implements ByteChannel {
    private static final int READ_TIMEOUT_MILLIS = 100;

    private final Socket socket;
    private final Runnable onClosed;

    private SocketLine(Socket socket, Runnable onClosed) {
        this.socket = socket;
        this.onClosed = onClosed;
    }

    public static SocketLine of(Socket socket, Runnable onClosed) throws IOException {
        socket.setTcpNoDelay(true);
        socket.setKeepAlive(true);
        socket.setSoTimeout(READ_TIMEOUT_MILLIS);
        return new SocketLine(socket, onClosed);
    }

    @Override
    public int read(byte[] buffer) throws IOException {
        try {
            int count = socket.getInputStream().read(buffer);
            if (count < 0) {
                throw new EOFException("the other side closed the connection");
            }
            return count;
        } catch (SocketTimeoutException e) {
            return 0;
        }
    }

    @Override
    public void write(byte[] buffer, int length) throws IOException {
        socket.getOutputStream().write(buffer, 0, length);
    }

    @Override
    public boolean configure(LineSettings settings) {
        return true;
    }

    @Override
    public boolean isUart() {
        return false;
    }

    @Override
    public synchronized void close() {
        if (!socket.isClosed()) {
            closeQuietly(socket);
            onClosed.run();
        }
    }

    public static void closeQuietly(Socket socket) {
        try {
            socket.close();
        } catch (IOException e) {
            // The descriptor is released either way.
        }
    }
}
