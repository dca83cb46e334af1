package dev.airocbridge.sdp.internal;

import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.error.MalformedPacketException;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.Timer;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.l2cap.Channel;
import dev.airocbridge.sdp.GattRecord;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** One search for a peer's GATT records, Core Vol 3, Part B, 4.7. Stack thread only. */
public final class SdpClient extends SdpChannel {
    /** The deadline for the whole search, so that a server cannot draw it out with small parts. */
    static final Duration TIMEOUT = Duration.ofSeconds(30);

    private static final int MAX_ANSWER = 1 << 20;
    private static final int MAX_STATE = 16;

    private final Pending<List<GattRecord>> result;
    private final Timer deadline;
    private final ByteWriter answer = new ByteWriter();
    private int transaction;

    private SdpClient(Channel channel) {
        super(channel);
        result = channel.link().loop().newPending();
        deadline = channel.link()
                .loop()
                .newTimer(() ->
                        fail(new DeadlineException("the SDP search did not end within " + TIMEOUT.toSeconds() + " s")));
    }

    /** Finds the peer's GATT records, in the order of their start handles. The channel is closed afterwards. */
    public static Pending<List<GattRecord>> search(Channel channel) {
        SdpClient client = new SdpClient(channel);
        channel.bind(client);
        client.deadline.start(TIMEOUT);
        client.request(new byte[0]);
        return client.result;
    }

    private void request(byte[] state) {
        transaction = (transaction + 1) & 0xFFFF;
        Element ids = Element.sequence(
                Element.u16(ServiceRecords.SERVICE_CLASS_ID_LIST),
                Element.u16(ServiceRecords.PROTOCOL_DESCRIPTOR_LIST));
        send(
                SERVICE_SEARCH_ATTR_REQ,
                transaction,
                new BigEndian()
                        .bytes(Element.sequence(Element.of(ServiceRecords.ATT)).encode())
                        .u16(0xFFFF)
                        .bytes(ids.encode())
                        .u8(state.length)
                        .bytes(state));
    }

    @Override
    public void onSdu(byte[] bytes, int offset, int length) {
        try {
            ByteReader in = new ByteReader(bytes, offset, length);
            int pduId = in.u8();
            if (BigEndian.u16(in) == transaction) {
                onResponse(pduId, new ByteReader(in.bytes(BigEndian.u16(in))));
            }
        } catch (BluetoothException e) {
            fail(e);
        }
    }

    private void onResponse(int pduId, ByteReader in) {
        if (pduId == ERROR_RSP) {
            throw new BluetoothException(String.format("the peer's SDP server gave error 0x%04X", BigEndian.u16(in)));
        }
        byte[] part = in.bytes(BigEndian.u16(in));
        byte[] state = in.bytes(in.u8());
        if (pduId != SERVICE_SEARCH_ATTR_REQ + 1 || state.length > MAX_STATE) {
            throw new MalformedPacketException("the peer's SDP response is malformed");
        }
        if (answer.size() + part.length > MAX_ANSWER) {
            throw new MalformedPacketException("the peer's SDP response is larger than 1 MiB");
        }
        if (part.length == 0 && state.length > 0) {
            throw new MalformedPacketException("the peer's SDP response has no end");
        }
        answer.bytes(part);
        if (state.length > 0) {
            request(state);
            return;
        }
        List<GattRecord> records = new ArrayList<>();
        Element.readEach(
                new ByteReader(answer.toArray()),
                record -> ServiceRecords.decode(record).ifPresent(records::add));
        records.sort(Comparator.comparingInt(GattRecord::startHandle));
        result.complete(List.copyOf(records));
        channel.close();
    }

    private void fail(BluetoothException failure) {
        result.completeExceptionally(failure);
        channel.close();
    }

    @Override
    public void onClosed() {
        deadline.cancel();
        result.completeExceptionally(channel.link()
                .fault()
                .orElseGet(() -> new BluetoothException("the peer closed the SDP channel before it had answered")));
    }
}
