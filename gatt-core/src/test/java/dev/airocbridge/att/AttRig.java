package dev.airocbridge.att;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.att.internal.AttSettings;
import dev.airocbridge.att.internal.Bearer;
import dev.airocbridge.att.internal.Bearers;
import dev.airocbridge.att.internal.Eatt;
import dev.airocbridge.gap.PeerWarning;
import dev.airocbridge.gap.internal.Gap;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.internal.ManagedController;
import dev.airocbridge.hci.metrics.internal.Counters;
import dev.airocbridge.hci.testing.ScriptedPort;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.l2cap.L2capLink;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.internal.FakeLinkSecurity;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Our stack from HCI to ATT on one LE link, against a peer made of hex strings, on a virtual clock. The peer's channel
 * identifiers for enhanced bearers are ours plus 0x10.
 */
public final class AttRig implements AutoCloseable {
    public static final int SIGNALLING = 0x0005;

    private static final int HANDLE = 0x0040;
    private static final int PEER_CID_OFFSET = 0x10;

    public final ScriptedPort port = new ScriptedPort();
    public final VirtualClock clock = port.timebase();
    public final ManagedController controller;
    public final EventLoop loop;
    public final AttSettings settings;

    /** The channel of each frame that we sent, in order. */
    public final List<Integer> destinations = new ArrayList<>();

    /** These belong to the newest link. */
    public L2capLink l2cap;

    public Bearers bearers;
    public FakeLinkSecurity security;
    public Eatt eatt;

    private final Map<Integer, List<String>> frames = new HashMap<>();
    private final ByteArrayOutputStream frame = new ByteArrayOutputStream();
    private int nextCid;

    public AttRig(EattOptions eattOptions) {
        this(
                new AttSettings(
                        AttBearer.MAX_MTU, AttSettings.DEFAULT_QUEUE_BYTES, true, new Counters<>(AttMetric.class)),
                eattOptions);
    }

    public AttRig(AttSettings settings, EattOptions eattOptions) {
        this.settings = settings;
        port.on(0x0406, parameters -> ScriptedPort.commandStatus(0x0406, 0) + " 04 05 04 00 40 00 16");
        port.complete(0x1003, "00 00 00 00 40 00 00 00").complete(0x1005, "FD 03 00 04 00 00 00"); // BR/EDR too
        controller = ManagedController.open(ControllerOptions.of(port));
        loop = controller.loop();
        Gap gap = new Gap(controller, controller.info());
        controller.attach(gap);
        gap.onLink(link -> {
            l2cap = new L2capLink(link, () -> settings.counters().increment(AttMetric.FRAMES_DROPPED));
            bearers = new Bearers(l2cap.fixed(L2capLink.ATT_CID), settings);
            security = new FakeLinkSecurity(loop);
            eatt = new Eatt(l2cap, bearers, security, eattOptions);
            nextCid = 0x40;
        });
        port.takeCommands();
    }

    /** Connected as peripheral with an interval of 50 ms. We offer MTU 517, and 23 is in force. */
    public static AttRig connected() {
        return new AttRig(EattOptions.defaults()).connect();
    }

    public AttRig connect() {
        return connect(ScriptedPort.LE_CONNECTED_AS_PERIPHERAL);
    }

    public AttRig connect(String event) {
        port.takeAcl();
        frames.clear();
        frame.reset();
        port.receive(event);
        return this;
    }

    public void disconnect() {
        port.receive(ScriptedPort.LINK_TIMED_OUT);
    }

    /** The peer exchanges MTUs. */
    public AttRig mtu(int mtu) {
        receive(Bytes.hex(new ByteWriter().u8(0x02).u16(mtu).toArray()));
        assertThat(sent()).singleElement().asString().startsWith("03");
        return this;
    }

    /** The peer opens an enhanced bearer. The link is encrypted for that, unless it is already. */
    public Enhanced openEnhanced(int mtu) {
        if (!security.level().encrypted()) {
            security.set(SecurityLevel.ENCRYPTED, false);
        }
        int cid = nextCid++;
        receive(
                SIGNALLING,
                new ByteWriter()
                        .u8(0x17)
                        .u8(1)
                        .u16(10)
                        .u16(0x27)
                        .u16(mtu)
                        .u16(mtu + 2)
                        .u16(30_000)
                        .u16(cid + PEER_CID_OFFSET)
                        .toArray());
        assertThat(sent(SIGNALLING)).singleElement().asString().endsWith(String.format("00 00 %02X 00", cid));
        return new Enhanced(cid, bearers.all().get(bearers.all().size() - 1));
    }

    /** The peer's end of an enhanced bearer. */
    public final class Enhanced {
        public final int cid;
        public final Bearer bearer;

        private Enhanced(int cid, Bearer bearer) {
            this.cid = cid;
            this.bearer = bearer;
        }

        public void receive(String pdu) {
            byte[] bytes = Bytes.parseHex(pdu);
            AttRig.this.receive(
                    cid, new ByteWriter().u16(bytes.length).bytes(bytes).toArray());
        }

        public List<String> sent() {
            return AttRig.this.sent(cid + PEER_CID_OFFSET).stream()
                    .map(sdu -> sdu.substring("00 00 ".length()))
                    .toList();
        }

        public List<String> ask(String pdu) {
            receive(pdu);
            return sent();
        }
    }

    /** The peer sends an ATT PDU on the fixed channel. */
    public void receive(String pdu) {
        receive(L2capLink.ATT_CID, pdu);
    }

    public void receive(int cid, String payload) {
        receive(cid, Bytes.parseHex(payload));
    }

    public void receive(int cid, byte[] payload) {
        port.receive(Bytes.hex(new ByteWriter()
                .u8(2)
                .u16(HANDLE | 0x2000)
                .u16(payload.length + 4)
                .u16(payload.length)
                .u16(cid)
                .bytes(payload)
                .toArray()));
    }

    /** The ATT PDUs that we sent on the fixed channel since the last call. The controller completes every packet. */
    public List<String> sent() {
        return sent(L2capLink.ATT_CID);
    }

    /** The payloads that we sent to this channel of the peer's since the last call. */
    public List<String> sent(int cid) {
        for (List<String> packets = port.takeAcl(); !packets.isEmpty(); packets = port.takeAcl()) {
            packets.forEach(packet -> join(Bytes.parseHex(packet)));
            port.completePackets(HANDLE, packets.size());
        }
        List<String> taken = frames.remove(cid);
        return taken == null ? List.of() : taken;
    }

    /** {@link #receive}, then {@link #sent}. */
    public List<String> ask(String pdu) {
        receive(pdu);
        return sent();
    }

    private void join(byte[] packet) {
        int first = l2cap.isLe() ? 0x00 : 0x20;
        assertThat(packet[2] & 0x30).as("packet boundary flag").isEqualTo(frame.size() == 0 ? first : 0x10);
        frame.write(packet, 5, packet.length - 5);
        byte[] bytes = frame.toByteArray();
        if (bytes.length >= 4 && bytes.length - 4 == Bytes.u16(bytes, 0)) {
            destinations.add(Bytes.u16(bytes, 2));
            frames.computeIfAbsent(Bytes.u16(bytes, 2), cid -> new ArrayList<>())
                    .add(Bytes.hex(Arrays.copyOfRange(bytes, 4, bytes.length)));
            frame.reset();
        }
    }

    public void advance(Duration time) {
        clock.sleep(time);
    }

    public List<String> warnings() {
        return l2cap.link().warnings().all().stream().map(PeerWarning::message).toList();
    }

    public long count(AttMetric metric) {
        return settings.counters().get(metric);
    }

    @Override
    public void close() {
        controller.close();
    }
}
