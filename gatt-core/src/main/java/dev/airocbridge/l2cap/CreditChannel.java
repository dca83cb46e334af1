package dev.airocbridge.l2cap;

import dev.airocbridge.hci.error.MalformedPacketException;
import dev.airocbridge.hci.util.Bytes;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * A channel with credit-based flow control, Core Vol 3, Part A, 3.4, 10.1 and 10.2. Each direction makes one buffer when
 * it first meets an SDU of several frames, and allocates nothing otherwise.
 */
public final class CreditChannel extends Channel {
    public static final int MAX_SDU = 0xFFFF;
    public static final int MAX_CREDITS = 0xFFFF;

    /** What the user's {@code peek} returns for an SDU of no bytes, since 0 says that there is none. */
    public static final int EMPTY_SDU = -1;

    /**
     * The initial credits for a user that consumes frames as they come. HCI holds back a slow host, so the peer need
     * never run out.
     */
    static final int INITIAL_CREDITS = 1024;

    static final int FLOW_CONTROL_CREDIT_IND = 0x16;
    static final int CREDIT_IND_DATA = 4;
    private static final int SDU_LENGTH = 2;
    private static final byte[] NO_BUFFER = {};

    /**
     * How often a frame that we send may fill all of the controller's buffers, even if the peer's MPS allows more.
     * Nothing else on the link can be sent meanwhile. A lower limit would spend more of the peer's credits.
     */
    private static final int MAX_FILLINGS = 10;

    volatile int localMps;
    volatile int remoteMps;
    private final boolean enhanced;
    private final int longestPayload;
    private final SendCredits sendCredits;
    private final ReceiveCredits receiveCredits;
    private final AtomicInteger framesWithLastCredit = new AtomicInteger();

    // I/O thread.
    private byte[] outgoing = NO_BUFFER;
    private int outgoingAt;
    private int outgoingEnd;
    private int nextSdu;
    private int nextPayload;
    private int nextGrant;

    // Stack thread.
    private byte[] incoming = NO_BUFFER;
    private int incomingAt;
    private int incomingEnd;
    private @Nullable String breach;

    CreditChannel(L2capLink link, int localCid, boolean enhanced, CreditChannels.Sizes ours) {
        super(link, localCid, 0);
        this.enhanced = enhanced;
        longestPayload =
                Math.max(CreditChannels.MIN_LE_SIZE, MAX_FILLINGS * link.acl().bufferBytes() - HEADER);
        localMtu = ours.mtu();
        localMps = ours.mps();
        sendCredits = new SendCredits(link.loop().time());
        receiveCredits = new ReceiveCredits(ours.credits());
    }

    void connect(int peerCid, CreditChannels.Sizes theirs) {
        remoteCid = peerCid;
        remoteMtu = theirs.mtu();
        remoteMps = theirs.mps();
        sendCredits.add(theirs.credits());
        if (breach != null) {
            closeFor(breach);
        }
    }

    /** Whether it was opened with signalling code 0x17 rather than 0x14. Any thread, as are the sizes and credits. */
    public boolean isEnhanced() {
        return enhanced;
    }

    public int sendMtu() {
        return remoteMtu;
    }

    public int sendMps() {
        return remoteMps;
    }

    public int receiveMtu() {
        return localMtu;
    }

    public int receiveMps() {
        return localMps;
    }

    public SendCredits sendCredits() {
        return sendCredits;
    }

    /** The frames that the peer may still send. */
    public int receiveCredits() {
        return receiveCredits.left();
    }

    /** How often the peer has spent its last credit. */
    public int peerStalls() {
        return framesWithLastCredit.get();
    }

    /** What the peer sent, if that is why the channel was closed. */
    public Optional<String> breach() {
        return Optional.ofNullable(breach);
    }

    /**
     * Keeps back the credits for the SDU that is being delivered, and returns their number for {@link #release}. The
     * frames of an unfinished SDU are never kept back, or an SDU larger than all the credits could not arrive.
     */
    public int withhold(int sduLength) {
        int frames = (SDU_LENGTH + sduLength + localMps - 1) / localMps;
        if (receiveCredits.withhold(frames)) {
            signal();
        }
        return frames;
    }

    /** Lets the peer have credits that were withheld. Any thread. */
    public void release(int credits) {
        if (receiveCredits.release(credits)) {
            signal();
        }
    }

    void addCredits(int count) {
        if (count == 0) {
            link.link().warnings().add("it granted 0 credits on a credit-based channel, which is ignored");
        } else if (sendCredits.add(count) > MAX_CREDITS) {
            closeFor("credits that add up to more than 65535");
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
        nextGrant = receiveCredits.due();
        if (nextGrant > 0) {
            return HEADER + Signalling.COMMAND_HEADER + CREDIT_IND_DATA;
        }
        // The user is asked even without credits, because being asked tells it that its last SDU has gone.
        nextSdu = outgoingAt < outgoingEnd ? 0 : source.peek();
        int left = nextSdu == 0 ? outgoingEnd - outgoingAt : SDU_LENGTH + Math.max(0, nextSdu);
        nextPayload = Math.min(left, Math.min(remoteMps, longestPayload));
        return left == 0 || !sendCredits.allowFrame() ? 0 : HEADER + nextPayload;
    }

    @Override
    void takeFrame(byte[] target, int offset) {
        if (nextGrant > 0) {
            putCredits(target, offset);
            return;
        }
        sendCredits.spend();
        putHeader(target, offset, nextPayload, remoteCid);
        if (nextSdu != 0) {
            int size = Math.max(0, nextSdu);
            if (nextPayload == SDU_LENGTH + size) {
                putSdu(target, offset + HEADER, size);
                return;
            }
            if (outgoing.length < SDU_LENGTH + size) {
                outgoing = new byte[SDU_LENGTH + remoteMtu];
            }
            putSdu(outgoing, 0, size);
            outgoingAt = 0;
            outgoingEnd = SDU_LENGTH + size;
        }
        System.arraycopy(outgoing, outgoingAt, target, offset + HEADER, nextPayload);
        outgoingAt += nextPayload;
    }

    private void putSdu(byte[] target, int offset, int size) {
        Bytes.put16(target, offset, size);
        takeSdu(target, offset + SDU_LENGTH);
    }

    /** Writes a Flow Control Credit Indication directly. Queueing it on the signalling channel would allocate. */
    private void putCredits(byte[] target, int offset) {
        receiveCredits.grant(nextGrant);
        putHeader(target, offset, Signalling.COMMAND_HEADER + CREDIT_IND_DATA, link.signallingCid());
        int at = offset + HEADER;
        target[at] = FLOW_CONTROL_CREDIT_IND;
        target[at + 1] = (byte) link.signalling().nextIdentifier();
        Bytes.put16(target, at + 2, CREDIT_IND_DATA);
        Bytes.put16(target, at + 4, localCid);
        Bytes.put16(target, at + 6, nextGrant);
    }

    @Override
    void onFrame(byte[] bytes, int offset, int length) {
        check(length <= localMps, "a frame above the MPS");
        int left = receiveCredits.spend();
        if (left <= 0) {
            check(left == 0, "a frame without a credit");
            framesWithLastCredit.incrementAndGet();
        }
        try {
            if (incomingAt < incomingEnd) {
                append(bytes, offset, length);
            } else {
                onFirstFrame(bytes, offset, length);
            }
        } finally { // after the user's callback, which may withhold this frame's credit
            if (receiveCredits.settle()) {
                signal();
            }
        }
    }

    private void onFirstFrame(byte[] bytes, int offset, int length) {
        check(length >= SDU_LENGTH, "a first frame without a length");
        int size = Bytes.u16(bytes, offset);
        check(size <= localMtu, "an SDU above the MTU");
        if (size == length - SDU_LENGTH) {
            super.onFrame(bytes, offset + SDU_LENGTH, size);
            return;
        }
        if (incoming.length < size) {
            incoming = new byte[localMtu];
        }
        incomingAt = 0;
        incomingEnd = size;
        append(bytes, offset + SDU_LENGTH, length - SDU_LENGTH);
    }

    /** Closes the channel: the lost frame has spent a credit, and may be part of an SDU. */
    @Override
    void onFrameLost() {
        if (remoteCid == 0) { // it cannot be closed until the peer has named its end
            breach = "a frame ahead of its connection response";
        } else {
            closeFor("a frame that is above the MPS or does not match its length");
        }
    }

    @Override
    void onClosed() {
        sendCredits.onClosed();
        super.onClosed();
    }

    private void closeFor(String fault) {
        if (open) {
            breach = fault;
            link.link().warnings().add("it sent " + fault + " on a credit-based channel, so that channel was closed");
            close();
        }
    }

    private void append(byte[] bytes, int offset, int length) {
        check(length <= incomingEnd - incomingAt, "more bytes than the SDU's length");
        System.arraycopy(bytes, offset, incoming, incomingAt, length);
        incomingAt += length;
        if (incomingAt == incomingEnd) {
            super.onFrame(incoming, 0, incomingEnd);
        }
    }

    /** Closes the channel and throws unless the condition holds, Core Vol 3, Part A, 3.4.3. */
    private void check(boolean holds, String fault) {
        if (!holds) {
            closeFor(fault);
            throw new MalformedPacketException("the peer sent " + fault);
        }
    }
}
