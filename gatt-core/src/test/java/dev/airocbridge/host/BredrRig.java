package dev.airocbridge.host;

import static dev.airocbridge.gap.internal.ScriptedController.PEER_WIRE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.gap.internal.ScriptedController;
import dev.airocbridge.hci.testing.ScriptedPort;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import java.util.ArrayList;
import java.util.List;

/** A whole host on a scripted dual-mode controller, with one BR/EDR link to a peer made of hex strings. */
final class BredrRig implements AutoCloseable {
    static final String KEY = "00 11 22 33 44 55 66 77 88 99 AA BB CC DD EE FF";

    final ScriptedController hci = new ScriptedController(port -> {
        ScriptedController.dualMode(port);
        port.complete(0x1408, "0B 00 10");
    });
    final ScriptedPort port = hci.port;
    final BleHost host;

    BredrRig(HostOptions options) {
        host = BleHost.on(hci.controller, options);
    }

    /** The peer pages us. */
    BredrRig accepted() {
        host.acceptBredr().await();
        hci.event(0x04, PEER_WIRE + " 0C 01 00 01");
        return linked();
    }

    BredrRig linked() {
        hci.commands();
        hci.event(0x03, "00 0B 00 " + PEER_WIRE + " 01 00");
        return this;
    }

    /** A pairing event, which starts with the peer's address. */
    void pairing(int code, String rest) {
        hci.event(code, PEER_WIRE + " " + rest);
    }

    /** The peer pairs by Just Works, and the controller reports a key of that type. */
    void peerPairs(int keyType) {
        pairing(0x32, "03 00 04");
        pairing(0x31, "");
        pairing(0x33, "01 00 00 00");
        hci.event(0x36, "00 " + PEER_WIRE);
        pairing(0x18, KEY + " 0" + keyType);
    }

    BredrRig encrypted() {
        peerPairs(7);
        hci.event(0x08, "00 0B 00 02");
        hci.commands();
        return this;
    }

    /** The peer opens its channel 0x0050 with that MTU. Ours is 0x0040. */
    BredrRig open(int psm, int mtu) {
        signal(String.format("02 01 04 00 %02X 00 50 00", psm));
        assertThat(signal(String.format("04 02 08 00 40 00 00 00 01 02 %02X %02X", mtu & 0xFF, mtu >> 8)))
                .hasSize(1);
        signal("05 01 06 00 40 00 00 00 00 00");
        return this;
    }

    /** Sends a signalling frame, and returns the payloads of what we then send. */
    List<String> signal(String commands) {
        return exchange(0x0001, commands);
    }

    List<String> exchange(int cid, String payload) {
        byte[] bytes = Bytes.parseHex(payload);
        port.receive(Bytes.hex(new ByteWriter()
                .u8(2)
                .u16(0x200B)
                .u16(bytes.length + 4)
                .u16(bytes.length)
                .u16(cid)
                .bytes(bytes)
                .toArray()));
        return sent();
    }

    /** The payloads sent since the last call, on whichever channel. */
    List<String> sent() {
        List<String> payloads = new ArrayList<>();
        for (List<String> packets = port.takeAcl(); !packets.isEmpty(); packets = port.takeAcl()) {
            packets.forEach(packet -> payloads.add(packet.substring(9 * 3)));
            port.completePackets(0x0B, packets.size());
        }
        return payloads;
    }

    @Override
    public void close() {
        host.close();
        hci.close();
    }
}
