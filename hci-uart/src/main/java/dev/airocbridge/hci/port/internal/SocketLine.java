package dev.airocbridge.hci.port.internal;

import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.port.ByteChannel;
import dev.airocbridge.hci.port.LineSettings;
import java.io.EOFException;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketOption;
import java.net.SocketTimeoutException;
import org.jspecify.annotations.Nullable;

/** A connected TCP socket as a byte channel. */
public final class SocketLine implements ByteChannel {
    private static final int READ_TIMEOUT_MILLIS = 100;

    private final Socket socket;
    private final Runnable onClosed;
    private final @Nullable SocketOption<Boolean> quickAck;
    private @Nullable String ifTelnet;
    private int firstBytes;
    private int firstCount;

    private SocketLine(Socket socket, Runnable onClosed) {
        this.socket = socket;
        this.onClosed = onClosed;
        quickAck = quickAckOf(socket);
    }

    /** The TCP_QUICKACK option, which Linux has. It is found by name, so that the module jdk.net is not required. */
    @SuppressWarnings("unchecked")
    private static @Nullable SocketOption<Boolean> quickAckOf(Socket socket) {
        return (SocketOption<Boolean>) socket.supportedOptions().stream()
                .filter(option -> option.name().equals("TCP_QUICKACK"))
                .findAny()
                .orElse(null);
    }

    /**
     * A server that leaves Nagle's algorithm on, as ser2net does, holds an event back until the one before it is
     * acknowledged, which the system would put off for 40 ms. True if each read here acknowledges at once.
     */
    boolean acknowledgesAtOnce() {
        return quickAck != null;
    }

    /** Makes reading fail with this message if the other side begins with a Telnet negotiation. */
    public SocketLine refuseTelnet(String message) {
        ifTelnet = message;
        return this;
    }

    /** A UART's noise can be FF FE 00 as well, so an opening that refuses the binary option does not count. */
    private void checkGreeting(byte[] buffer, int count, String message) {
        for (int i = 0; i < count && firstCount < 3; i++, firstCount++) {
            firstBytes = firstBytes << 8 | (buffer[i] & 0xFF);
        }
        int verb = firstBytes >> 8 & 0xFF;
        int option = firstBytes & 0xFF;
        boolean offers = verb == TelnetDecoder.WILL || verb == TelnetDecoder.DO;
        boolean refuses = (verb == TelnetDecoder.WONT || verb == TelnetDecoder.DONT) && option > 0;
        if (firstBytes >> 16 == TelnetDecoder.IAC && (offers || refuses) && option <= ComPortState.COM_PORT) {
            throw new ControllerException(ControllerException.Kind.PORT_UNUSABLE, message);
        }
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
            if (ifTelnet != null) {
                checkGreeting(buffer, count, ifTelnet);
            }
            if (quickAck != null) {
                socket.setOption(quickAck, true); // the system turns it off again by itself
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
    public boolean isRemote() {
        return true;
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
