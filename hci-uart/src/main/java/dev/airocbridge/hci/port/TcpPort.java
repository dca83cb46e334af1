package dev.airocbridge.hci.port;

import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.port.internal.SocketLine;
import dev.airocbridge.hci.util.Require;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.UnknownHostException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A controller behind a TCP socket, such as the one that {@code airoc bridge} offers. */
record TcpPort(String name, String host, int number) implements Port {
    static final String PREFIX = "tcp:";
    static final String ADDRESS = "\\[?([^\\[\\]]+)]?:(\\d{1,5})";
    private static final Pattern FORM = Pattern.compile(PREFIX + "(?://)?" + ADDRESS);
    private static final int CONNECT_TIMEOUT_MILLIS = 5000;

    static TcpPort parse(String name) {
        Matcher parts = FORM.matcher(name);
        Require.that(parts.matches(), "'" + name + "' is not of the form tcp:HOST:PORT");
        return at(name, parts);
    }

    /** The groups are those of {@link #ADDRESS}. */
    static TcpPort at(String name, Matcher parts) {
        return new TcpPort(
                name, parts.group(1), Require.inRange("the TCP port", Integer.parseInt(parts.group(2)), 1, 65_535));
    }

    @Override
    public ByteChannel open(LineSettings settings) {
        String url = "rfc2217://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + number;
        return connect("Check that 'airoc bridge' is listening there.")
                .refuseTelnet(name + " greets like a Telnet server, such as ser2net or labgrid. Name the port " + url
                        + " instead.");
    }

    SocketLine connect(String advice) {
        Socket socket = new Socket();
        try {
            socket.connect(new InetSocketAddress(host, number), CONNECT_TIMEOUT_MILLIS);
            return SocketLine.of(socket, () -> {});
        } catch (IOException e) {
            SocketLine.closeQuietly(socket);
            String cause = e instanceof UnknownHostException ? "unknown host" : e.getMessage();
            throw new ControllerException(
                    ControllerException.Kind.PORT_MISSING,
                    "cannot connect to " + name + ": " + cause + ". " + advice,
                    e);
        }
    }
}
