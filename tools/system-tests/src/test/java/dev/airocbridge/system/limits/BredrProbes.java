package dev.airocbridge.system.limits;

import static dev.airocbridge.system.limits.ScriptedPeer.probe;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.sdp.GattRecord;
import java.nio.ByteBuffer;
import java.util.List;

/** The limits that only a BR/EDR link reaches: L2CAP's channels, Core Vol 3, Part A, and SDP's responses, Part B. */
final class BredrProbes {
    private static final Address PEER = Address.parse("01:02:03:04:05:06");
    private static final int SIGNALLING = 1;
    private static final int FIRST_CID = 0x40;
    private static final int MIB = 1 << 20;
    private static final int PART = 660;
    private static final int SEQUENCE_HEADER = 5;
    private static final String MALFORMED = "MalformedPacketException: .*";

    /** A service class and the handles of ATT, in 34 bytes. */
    private static final byte[] RECORD = Bytes.parseHex(
            "35 20 09 00 01 35 03 19 18 0F 09 00 04 35 13 35 06 19 01 00 09 00 1F 35 09 19 00 07 09 01 00 09 01 00");

    private BredrProbes() {}

    static List<Probe> all() {
        return List.of(
                probe("channels, the peer's", "OK: 64, result 4$", BredrProbes::openChannels),
                probe("channels, ours", "BluetoothException: .*64 L2CAP channels", peer -> {
                    openChannels(peer);
                    return peer.host.browse(PEER).await();
                }),
                probe(
                        "unsent answers, dynamic channel",
                        "OK: 256 answered; 06, 0 links ended",
                        BredrProbes::askWithoutTaking),
                probe("SDP, 1 MiB", "OK: 30840$", peer -> browse(peer, records(MIB))),
                probe("SDP, size", MALFORMED + "larger than 1 MiB", peer -> browse(peer, records(MIB + 1))),
                probe("SDP, 16 deep", "OK: 0$", peer -> browse(peer, nested(16, text(MIB - 100)))),
                probe("SDP, depth", MALFORMED + "more than 16 deep", peer -> browse(peer, nested(17, new byte[0]))),
                probe("SDP, 10,000 elements", "OK: 0$", peer -> browse(peer, nested(3, new byte[10_000 - 3]))),
                probe(
                        "SDP, elements",
                        MALFORMED + "more than 10000 elements",
                        peer -> browse(peer, nested(16, new byte[MIB - 100]))));
    }

    /** The peer pages, and asks for SDP channels until the result is not success. 4 is "no resources available". */
    private static String openChannels(ScriptedPeer peer) {
        accept(peer);
        for (int opened = 0; opened < 100; opened++) {
            peer.send(SIGNALLING, "02 01 04 00 01 00 %02X 01".formatted(opened));
            int result = Bytes.u16(peer.take().get(0), 8);
            if (result != 0) {
                return opened + ", result " + result;
            }
        }
        return "no refusal";
    }

    /** Gives the answers that could wait, and the code of what follows one more: 06 is Disconnection Request. */
    private static String askWithoutTaking(ScriptedPeer peer) {
        accept(peer);
        peer.send(SIGNALLING, "02 01 04 00 01 00 50 00");
        peer.send(SIGNALLING, "04 02 04 00 40 00 00 00 05 01 06 00 40 00 00 00 00 00");
        peer.take();
        int buffers = 3;
        int answered = ask(peer, buffers + 256).size() - buffers;
        List<byte[]> sent = ask(peer, buffers + 257);
        long ended = peer.port.takeCommands().stream()
                .filter(command -> command.startsWith("01 06 04"))
                .count();
        return "%d answered; %02X, %d links ended".formatted(answered, sent.get(sent.size() - 1)[0], ended);
    }

    private static List<byte[]> ask(ScriptedPeer peer, int count) {
        for (int i = 0; i < count; i++) {
            peer.send(FIRST_CID, "02 00 01 00 08 35 03 19 10 00 00 09 00");
        }
        return peer.take();
    }

    private static void accept(ScriptedPeer peer) {
        peer.host.acceptBredr().await();
        peer.port.receive("04 04 0A 06 05 04 03 02 01 0C 01 00 01");
    }

    /** The peer accepts the channel, and gives the answer in as many parts as it takes. */
    private static int browse(ScriptedPeer peer, byte[] answer) {
        Pending<List<GattRecord>> records = peer.host.browse(PEER);
        peer.take();
        peer.send(SIGNALLING, "03 01 08 00 50 00 40 00 00 00 00 00");
        peer.send(SIGNALLING, "05 02 06 00 40 00 00 00 00 00 04 07 04 00 40 00 00 00");
        for (int at = 0; at < answer.length; at += PART) {
            peer.take();
            int size = Math.min(PART, answer.length - at);
            byte[] state = at + size < answer.length ? new byte[] {1, 0} : new byte[] {0};
            ByteBuffer response = ByteBuffer.allocate(7 + size + state.length)
                    .put((byte) 7)
                    .putShort((short) (at / PART + 1))
                    .putShort((short) (2 + size + state.length))
                    .putShort((short) size);
            peer.send(FIRST_CID, response.put(answer, at, size).put(state).array());
        }
        return records.await().size();
    }

    /** An answer of just that size: GATT records, and another kind to fill what is left. */
    private static byte[] records(int size) {
        ByteBuffer out = ByteBuffer.allocate(size - SEQUENCE_HEADER);
        while (out.remaining() >= RECORD.length) {
            out.put(RECORD);
        }
        int rest = out.remaining();
        out.put(new byte[] {0x35, (byte) (rest - 2), 0x09, 0x01, 0x00, 0x25, (byte) (rest - 7)});
        return sequence(out.array());
    }

    /** An answer of one record, whose one attribute holds the elements within that many sequences in all. */
    private static byte[] nested(int depth, byte[] elements) {
        byte[] value = elements;
        for (int i = 2; i < depth; i++) {
            value = sequence(value);
        }
        byte[] id = {0x09, 0x00, 0x04};
        return sequence(sequence(
                ByteBuffer.allocate(id.length + value.length).put(id).put(value).array()));
    }

    private static byte[] sequence(byte[] elements) {
        return element(0x37, elements);
    }

    private static byte[] text(int length) {
        return element(0x27, new byte[length]);
    }

    private static byte[] element(int header, byte[] data) {
        return ByteBuffer.allocate(SEQUENCE_HEADER + data.length)
                .put((byte) header)
                .putInt(data.length)
                .put(data)
                .array();
    }
}
