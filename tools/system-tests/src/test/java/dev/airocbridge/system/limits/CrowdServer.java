package dev.airocbridge.system.limits;

import dev.airocbridge.hci.port.ByteChannel;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.testing.ScriptedPort;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;

/** A scripted controller on a loopback port, which hears more advertisers than emulated boards could be. */
final class CrowdServer implements AutoCloseable {
    private static final int ADV_IND = 0;
    private static final int SCAN_RSP = 4;
    private static final int COMMAND = 1;
    private static final String SCAN_ON = "01 0C 20 02 01 00";

    private final ServerSocket listener = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"));

    /** @param whenHeard runs once the host has handled every report */
    CrowdServer(int devices, Runnable whenHeard) throws IOException {
        Thread thread = new Thread(() -> serve(devices, whenHeard), "crowd");
        thread.setDaemon(true);
        thread.start();
    }

    String portName() {
        return "tcp:127.0.0.1:" + listener.getLocalPort();
    }

    private void serve(int devices, Runnable whenHeard) {
        try (Socket socket = listener.accept();
                ByteChannel chip = ScriptedPeer.controller().open(LineSettings.DEFAULT)) {
            InputStream in = socket.getInputStream();
            OutputStream out = new BufferedOutputStream(socket.getOutputStream());
            for (int type = in.read(); type >= 0; type = in.read()) {
                if (type == COMMAND) {
                    byte[] header = in.readNBytes(3);
                    byte[] command = new ByteWriter()
                            .u8(type)
                            .bytes(header)
                            .bytes(in.readNBytes(Bytes.u8(header, 2)))
                            .toArray();
                    chip.write(command, command.length);
                    byte[] reply = new byte[512];
                    out.write(reply, 0, chip.read(reply));
                    if (Bytes.hex(command).equals(SCAN_ON)) {
                        advertise(out, devices);
                    }
                    out.flush();
                } else {
                    in.skipNBytes(Bytes.u16(in.readNBytes(4), 2));
                    whenHeard.run();
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Each lists as many services as fit. The answer to the request that follows shows that all have been handled. */
    private static void advertise(OutputStream out, int devices) throws IOException {
        for (int device = 0; device < devices; device++) {
            out.write(ScriptedPeer.advertisement(ADV_IND, device, services(0x1800)));
            out.write(ScriptedPeer.advertisement(SCAN_RSP, device, services(0x1810)));
        }
        out.write(Bytes.parseHex(ScriptedPort.LE_CONNECTED_AS_PERIPHERAL + ScriptedPeer.READ_REQUEST));
    }

    private static byte[] services(int first) {
        ByteWriter list = new ByteWriter().u8(29).u8(0x03);
        for (int i = 0; i < 14; i++) {
            list.u16(first + i);
        }
        return list.toArray();
    }

    @Override
    public void close() throws IOException {
        listener.close();
    }
}
