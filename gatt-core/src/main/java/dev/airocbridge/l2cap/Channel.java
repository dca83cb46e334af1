package dev.airocbridge.l2cap;

import dev.airocbridge.hci.util.Bytes;
import org.jspecify.annotations.Nullable;

/** An L2CAP channel, in basic mode unless a subclass adds more: one SDU a frame. Stack thread, unless noted. */
public class Channel {
    /** Length and channel identifier, Core Vol 3, Part A, 3.1. */
    public static final int HEADER = 4;

    final L2capLink link;
    final int localCid;
    volatile int remoteCid;
    volatile @Nullable ChannelUser user;
    volatile int localMtu = Recombiner.MAX_PAYLOAD;
    volatile int remoteMtu = Recombiner.MAX_PAYLOAD;
    volatile boolean open = true;
    private int sduLength;

    Channel(L2capLink link, int localCid, int remoteCid) {
        this.link = link;
        this.localCid = localCid;
        this.remoteCid = remoteCid;
    }

    public final L2capLink link() {
        return link;
    }

    /** Attaches the protocol above. Call it before the stack's thread handles more input, or early SDUs are dropped. */
    public final void bind(ChannelUser newUser) {
        user = newUser;
        link.channels().regroup();
    }

    /** Says that the user has something to send. Any thread. */
    public final void signal() {
        link.acl().signal();
    }

    public final boolean isFixed() {
        return localCid < L2capLink.FIRST_DYNAMIC_CID;
    }

    public final boolean isOpen() {
        return open;
    }

    /** The largest SDU that both sides take. On a fixed channel the protocol above agrees its own. */
    public final int mtu() {
        return Math.min(localMtu, remoteMtu);
    }

    /** The largest SDU up to the limit that leaves no ACL packet nearly empty. Any thread. */
    public final int efficientSduSize(int limit) {
        int fragment = link.acl().fragmentSize();
        int frame = limit + overhead();
        return frame < fragment ? limit : frame - frame % fragment - overhead();
    }

    /** Disconnects a dynamic channel. A fixed one ends only with its link, so that is disconnected. */
    public final void close() {
        link.close(this);
    }

    int overhead() {
        return HEADER;
    }

    /** The size of the next frame, or 0. I/O thread. */
    int peekFrame() {
        ChannelUser source = user;
        sduLength = source == null || !open ? 0 : source.peek();
        return sduLength == 0 ? 0 : HEADER + sduLength;
    }

    /** Writes the frame that was just sized. I/O thread. */
    void takeFrame(byte[] target, int offset) {
        putHeader(target, offset, sduLength, remoteCid);
        takeSdu(target, offset + HEADER);
    }

    final void takeSdu(byte[] target, int offset) {
        ChannelUser source = user;
        if (source != null) {
            source.take(target, offset);
        }
    }

    void onFrame(byte[] bytes, int offset, int length) {
        ChannelUser receiver = user;
        if (receiver != null) {
            receiver.onSdu(bytes, offset, length);
        }
    }

    /** A frame was too long or incomplete, and was dropped. In basic mode the next frame does not depend on it. */
    void onFrameLost() {}

    void onClosed() {
        ChannelUser receiver = user;
        boolean wasOpen = open;
        open = false;
        if (wasOpen && receiver != null) {
            receiver.onClosed();
        }
    }

    static void putHeader(byte[] target, int offset, int length, int cid) {
        Bytes.put16(target, offset, length);
        Bytes.put16(target, offset + 2, cid);
    }
}
