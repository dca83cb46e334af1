package dev.airocbridge.system.limits;

import dev.airocbridge.hci.testing.ScriptedPort;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.host.BleHost;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Function;

/** A host on a scripted dual-mode controller, whose peer does what an emulated one would not. */
final class ScriptedPeer {
    static final int HANDLE = 0x40;
    static final String READ_REQUEST = "02 40 20 07 00 03 00 04 00 0A 03 00";
    private static final int FRAGMENT = 1000;
    private static final int HEADERS = 9;

    final ScriptedPort port = controller();
    final BleHost host = BleHost.open(port);

    static Probe probe(String name, String expected, Function<ScriptedPeer, Object> action) {
        return new Probe(name, expected, () -> {
            ScriptedPeer peer = new ScriptedPeer();
            try (peer.host) {
                return action.apply(peer);
            }
        });
    }

    /** It scans, pages, is paged and disconnects. */
    static ScriptedPort controller() {
        ScriptedPort port = new ScriptedPort();
        port.complete(0x1003, "00 00 00 00 40 00 08 00").complete(0x1005, "FD 03 40 03 00 01 00");
        port.complete(0x1009, "66 55 44 33 22 10"); // the default would earn a warning
        List.of(0x200B, 0x200C, 0x0C13, 0x0C1A, 0x0C56, 0x0C7A).forEach(opcode -> port.complete(opcode, ""));
        for (int opcode : new int[] {0x0405, 0x0409}) {
            port.on(
                    opcode,
                    peer -> ScriptedPort.commandStatus(opcode, 0) + "04 03 0B 00 40 00" + Bytes.hex(peer, 0, 6)
                            + "01 00");
        }
        return port.on(
                0x0406, link -> ScriptedPort.commandStatus(0x0406, 0) + "04 05 04 00" + Bytes.hex(link, 0, 2) + "16");
    }

    /** An LE Advertising Report from the device with that number. */
    static byte[] advertisement(int type, int device, byte[] data) {
        return new ByteWriter()
                .u8(0x04)
                .u8(0x3E)
                .u8(12 + data.length)
                .u8(2)
                .u8(1)
                .u8(type)
                .u8(0)
                .i32(device)
                .u16(0)
                .u8(data.length)
                .bytes(data)
                .u8(-50)
                .toArray();
    }

    void send(int cid, String payload) {
        send(cid, Bytes.parseHex(payload));
    }

    /** One L2CAP frame. */
    void send(int cid, byte[] payload) {
        byte[] frame =
                new ByteWriter().u16(payload.length).u16(cid).bytes(payload).toArray();
        for (int at = 0; at < frame.length; at += FRAGMENT) {
            int size = Math.min(FRAGMENT, frame.length - at);
            ByteWriter packet = new ByteWriter().u8(2).u16(HANDLE | (at == 0 ? 0x2000 : 0x1000));
            port.receive(HexFormat.of()
                    .formatHex(packet.u16(size).bytes(frame, at, size).toArray()));
        }
    }

    /** Takes all that the host has to send, and gives the frames' payloads. */
    List<byte[]> take() {
        List<byte[]> payloads = new ArrayList<>();
        for (List<String> packets = port.takeAcl(); !packets.isEmpty(); packets = port.takeAcl()) {
            packets.stream()
                    .map(Bytes::parseHex)
                    .forEach(packet -> payloads.add(Arrays.copyOfRange(packet, HEADERS, packet.length)));
            port.completePackets(HANDLE, packets.size());
        }
        return payloads;
    }
}
