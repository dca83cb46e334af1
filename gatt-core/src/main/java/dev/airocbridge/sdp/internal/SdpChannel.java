package dev.airocbridge.sdp.internal;

import dev.airocbridge.l2cap.Channel;
import dev.airocbridge.l2cap.ChannelUser;
import dev.airocbridge.l2cap.SduQueue;

/** The base of the SDP client and server: PDUs on an L2CAP channel, Core Vol 3, Part B, 4.2. Stack thread only. */
public abstract class SdpChannel implements ChannelUser {
    public static final int PSM = 0x0001;
    public static final int MTU = 672;

    static final int HEADER = 5;
    static final int ERROR_RSP = 0x01;
    static final int SERVICE_SEARCH_REQ = 0x02;
    static final int SERVICE_ATTR_REQ = 0x04;
    static final int SERVICE_SEARCH_ATTR_REQ = 0x06;

    final Channel channel;
    private final SduQueue outgoing;

    SdpChannel(Channel channel) {
        this.channel = channel;
        this.outgoing = new SduQueue(channel);
    }

    final void send(int pduId, int transaction, BigEndian parameters) {
        byte[] bytes = parameters.toArray();
        outgoing.add(new BigEndian()
                .u8(pduId)
                .u16(transaction)
                .u16(bytes.length)
                .bytes(bytes)
                .toArray());
    }

    @Override
    public final int peek() {
        return outgoing.peek();
    }

    @Override
    public final void take(byte[] target, int offset) {
        outgoing.take(target, offset);
    }
}
