package dev.airocbridge.l2cap;

import dev.airocbridge.hci.error.MalformedPacketException;
import dev.airocbridge.hci.util.Bytes;
import java.util.concurrent.atomic.AtomicInteger;

/** A channel with credit-based flow control, Core Vol 3, Part A, 3.4 and 10.2. Neither direction allocates. */
public final class CreditChannel extends Channel {
    /** Frames are consumed as they come, and HCI holds back a slow host, so the peer need never run out. */
    static final int INITIAL_CREDITS = 1024;

    static final int FLOW_CONTROL_CREDIT_IND = 0x16;
    static final int CREDIT_IND_DATA = 4;
    private static final int CREDITS_RETURNED_AT_ONCE = 256;
    private static final int MAX_CREDITS = 0xFFFF;
    private static final int SDU_LENGTH = 2;

    volatile int localMps;
    volatile int remoteMps;
    private final AtomicInteger credits = new AtomicInteger();
    private final AtomicInteger batchesOwed = new AtomicInteger();

    // I/O thread.
    private final byte[] outgoing = new byte[SDU_LENGTH + Recombiner.MAX_PAYLOAD];
    private int outgoingAt;
    private int outgoingEnd;
    private int nextSdu;
    private int nextPayload;

    // Stack thread.
    private final byte[] incoming = new byte[Recombiner.MAX_PAYLOAD];
    private int incomingAt;
    private int incomingEnd;
    private int framesSinceCredits;

    CreditChannel(L2capLink link, int localCid, int mtu, int mps) {
        super(link, localCid, 0);
        localMtu = mtu;
        localMps = mps;
    }

    void connect(int peerCid, int mtu, int mps, int initialCredits) {
        remoteCid = peerCid;
        remoteMtu = mtu;
        remoteMps = mps;
        credits.set(initialCredits);
    }

    void addCredits(int count) {
        if (credits.addAndGet(count) > MAX_CREDITS) {
            close();
        } else {
            signal();
        }
    }

    @Override
    int overhead() {
        return HEADER + SDU_LENGTH;
    }

    @Override
    int peekFrame() {
        ChannelUser source = user;
        if (source == null || !open) {
            return 0;
        }
        if (batchesOwed.get() > 0) {
            nextPayload = 0;
            return HEADER + Signalling.COMMAND_HEADER + CREDIT_IND_DATA;
        }
        // The user is asked even without credits, because being asked tells it that its last SDU has gone.
        nextSdu = outgoingAt < outgoingEnd ? 0 : source.peek();
        int left = nextSdu > 0 ? SDU_LENGTH + nextSdu : outgoingEnd - outgoingAt;
        nextPayload = Math.min(left, remoteMps);
        return left == 0 || credits.get() == 0 ? 0 : HEADER + nextPayload;
    }

    @Override
    void takeFrame(byte[] target, int offset) {
        if (nextPayload == 0) {
            putCredits(target, offset);
            return;
        }
        credits.decrementAndGet();
        putHeader(target, offset, nextPayload, remoteCid);
        if (nextSdu > 0 && nextPayload == SDU_LENGTH + nextSdu) {
            putSdu(target, offset + HEADER);
            return;
        }
        if (nextSdu > 0) {
            putSdu(outgoing, 0);
            outgoingAt = 0;
            outgoingEnd = SDU_LENGTH + nextSdu;
        }
        System.arraycopy(outgoing, outgoingAt, target, offset + HEADER, nextPayload);
        outgoingAt += nextPayload;
    }

    private void putSdu(byte[] target, int offset) {
        Bytes.put16(target, offset, nextSdu);
        takeSdu(target, offset + SDU_LENGTH);
    }

    /** Written here rather than queued on the signalling channel, which would allocate. */
    private void putCredits(byte[] target, int offset) {
        batchesOwed.decrementAndGet();
        putHeader(target, offset, Signalling.COMMAND_HEADER + CREDIT_IND_DATA, link.signallingCid());
        int at = offset + HEADER;
        target[at] = FLOW_CONTROL_CREDIT_IND;
        target[at + 1] = (byte) link.signalling().nextIdentifier();
        Bytes.put16(target, at + 2, CREDIT_IND_DATA);
        Bytes.put16(target, at + 4, localCid);
        Bytes.put16(target, at + 6, CREDITS_RETURNED_AT_ONCE);
    }

    @Override
    void onFrame(byte[] bytes, int offset, int length) {
        check(length <= localMps, "a frame above the MPS");
        if (++framesSinceCredits == CREDITS_RETURNED_AT_ONCE) {
            framesSinceCredits = 0;
            int owed = batchesOwed.incrementAndGet() * CREDITS_RETURNED_AT_ONCE;
            check(owed <= INITIAL_CREDITS, "frames without credit");
            signal();
        }
        if (incomingAt < incomingEnd) {
            append(bytes, offset, length);
            return;
        }
        check(length >= SDU_LENGTH, "a first frame without a length");
        int size = Bytes.u16(bytes, offset);
        check(size <= localMtu, "an SDU above the MTU");
        if (size == length - SDU_LENGTH) {
            super.onFrame(bytes, offset + SDU_LENGTH, size);
        } else {
            incomingAt = 0;
            incomingEnd = size;
            append(bytes, offset + SDU_LENGTH, length - SDU_LENGTH);
        }
    }

    /** The frame has spent a credit and may be part of an SDU, so the channel cannot go on without it. */
    @Override
    void onFrameLost() {
        closeFor("a frame that is above the MPS or does not match its length");
    }

    private void closeFor(String fault) {
        link.link().warnings().add("it sent " + fault + " on a credit-based channel, so that channel was closed");
        close();
    }

    private void append(byte[] bytes, int offset, int length) {
        check(length <= incomingEnd - incomingAt, "more bytes than the SDU's length");
        System.arraycopy(bytes, offset, incoming, incomingAt, length);
        incomingAt += length;
        if (incomingAt == incomingEnd) {
            super.onFrame(incoming, 0, incomingEnd);
        }
    }

    /** Each of these faults ends the channel, 3.4.3. */
    private void check(boolean holds, String fault) {
        if (!holds) {
            closeFor(fault);
            throw new MalformedPacketException("the peer sent " + fault);
        }
    }
}
