package dev.airocbridge.hci.port;

import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.util.Require;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A controller behind a TCP socket, such as the one that {@code airoc bridge} offers. */
record TcpPort(String name, String host, int number) implements Port {
    static final String PREFIX = "tcp:";
    private static final Pattern FORM = Pattern.compile(PREFIX + "\\[?([^\\[\\]]+)]?:(\\d{1,5})");
    private static final int CONNECT_TIMEOUT_MILLIS = 5000;
    private static final int READ_TIMEOUT_MILLIS = 100;

    static TcpPort parse(String name) {
        Matcher parts = FORM.matcher(name);
        Require.that(parts.matches(), "'" + name + "' is not of the form tcp:HOST:PORT");
        return new TcpPort(
                name, parts.group(1), Require.inRange("the TCP port", Integer.parseInt(parts.group(2)), 1, 65_535));
    }

    @Override
    public ByteChannel open(LineSettings settings) {
        Channel channel = new Channel(new Socket());
        try {
            channel.socket.connect(new InetSocketAddress(host, number), CONNECT_TIMEOUT_MILLIS);
            channel.socket.setTcpNoDelay(true);
            channel.socket.setKeepAlive(true);
            channel.socket.setSoTimeout(READ_TIMEOUT_MILLIS);
            return channel;
        } catch (IOException e) {
            channel.close();
            String cause = e instanceof UnknownHostException ? "unknown host" : e.getMessage();
            throw new ControllerException(
                    ControllerException.Kind.PORT_MISSING,
                    "cannot connect to " + name + ": " + cause + ". Check that 'airoc bridge' is listening there.",
                    e);
        }
    }

    private record Channel(Socket socket) implements ByteChannel {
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
        public void close() {
            try {
                socket.close();
            } catch (IOException e) {
                // The descriptor is released either way.
            }
        }
    }
}
