package dev.airocbridge.system.limits;

import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.port.internal.ComPortState;
import dev.airocbridge.hci.port.internal.TelnetDecoder;
import dev.airocbridge.hci.util.Bytes;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** The limits on what an RFC 2217 server sends. */
final class NetworkProbes {
    private NetworkProbes() {}

    static List<Probe> all() {
        return List.of(
                new Probe("Telnet, the longest subnegotiation", "OK: 1$", NetworkProbes::longestSubnegotiation),
                new Probe(
                        "Telnet, a subnegotiation without end",
                        "ControllerException: .* subnegotiation of more than 1024 bytes",
                        () -> openWhileFlooded("FF FD 2C FF FA 2C")),
                new Probe(
                        "Telnet, data in place of an answer",
                        "ControllerException: .* more than 1 MiB of data",
                        () -> openWhileFlooded("FF FD 2C")),
                new Probe("Telnet, a million negotiations", "OK: 1536$", NetworkProbes::repliesToAMillion));
    }

    private static int longestSubnegotiation() throws IOException {
        byte[] bytes = Bytes.parseHex("FF FA" + " 2C".repeat(1024) + " FF F0 04");
        return new TelnetDecoder(new ComPortState()).decode(bytes, bytes.length);
    }

    private static int repliesToAMillion() throws IOException {
        ComPortState state = new ComPortState();
        TelnetDecoder decoder = new TelnetDecoder(state);
        for (int i = 0; i < 1_000_000; i++) {
            decoder.decode(new byte[] {(byte) 0xFF, (byte) (0xFB + i / 256 % 4), (byte) i}, 3);
        }
        return state.takeUnsent().length;
    }

    private static Object openWhileFlooded(String start) throws IOException {
        try (ServerSocket server = new ServerSocket(0, 0, InetAddress.getByName("127.0.0.1"))) {
            Thread flood = new Thread(() -> {
                try (Socket client = server.accept();
                        OutputStream out = client.getOutputStream()) {
                    out.write(Bytes.parseHex(start));
                    while (!server.isClosed()) {
                        out.write("flood ".repeat(10_000).getBytes(StandardCharsets.US_ASCII));
                    }
                } catch (IOException e) {
                    // The client has hung up, as it should.
                }
            });
            flood.setDaemon(true);
            flood.start();
            return Port.of("rfc2217://127.0.0.1:" + server.getLocalPort()).open(LineSettings.DEFAULT);
        }
    }
}
