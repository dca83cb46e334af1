package dev.airocbridge.hci.transport;

import static dev.airocbridge.hci.transport.H5Frames.SEQUENCE_MASK;

/** The reliable packets that H5 has taken on and not yet seen acknowledged, by sequence number. */
final class H5Window {
    private final byte[][] packets = new byte[SEQUENCE_MASK + 1][Packets.MAX_SIZE];
    private final int[] sizes = new int[SEQUENCE_MASK + 1];
    private int oldest;
    private int held;

    /** How many of those held have been on the line at least once, and how many since the last rewind. */
    private int everSent;

    private int sent;

    /** By sequence number, whether the packet first went on the line straight after a repeat. */
    private final boolean[] followsRepeat = new boolean[SEQUENCE_MASK + 1];

    private boolean lastWasRepeat;
    private boolean rewoundToOldest;
    private boolean trustsRepeatedAcks = true;

    void clear() {
        oldest = 0;
        held = 0;
        everSent = 0;
        sent = 0;
        lastWasRepeat = false;
        rewoundToOldest = false;
        trustsRepeatedAcks = true;
    }

    boolean isEmpty() {
        return held == 0;
    }

    boolean awaitsAcknowledgement() {
        return everSent > 0;
    }

    /** Whether a packet waits to be sent. If none does and the window has room, it takes one from the source. */
    boolean hasNext(PacketSource source, int window, long now) {
        if (sent == held && held < window) {
            int sequence = (oldest + held) & SEQUENCE_MASK;
            sizes[sequence] = source.poll(packets[sequence], 0, now);
            held += sizes[sequence] > 0 ? 1 : 0;
        }
        return sent < held;
    }

    boolean isNextARepeat() {
        return sent < everSent;
    }

    /** Writes the next packet's frame, and returns the end. */
    int writeNext(byte[] target, int offset, int flags, byte[] escapes) {
        boolean repeat = isNextARepeat();
        int sequence = (oldest + sent++) & SEQUENCE_MASK;
        if (!repeat) {
            followsRepeat[sequence] = lastWasRepeat;
        }
        lastWasRepeat = repeat;
        everSent = Math.max(everSent, sent);
        return H5Frames.write(
                target, offset, flags | H5Frames.RELIABLE | sequence, packets[sequence], sizes[sequence], escapes);
    }

    /** Takes the number that the peer expects next, and says whether that freed anything. */
    boolean acknowledge(int expected) {
        int count = (expected - oldest) & SEQUENCE_MASK;
        if (count == 0 || count > everSent) {
            return false;
        }
        oldest = expected;
        held -= count;
        everSent -= count;
        sent = Math.max(0, sent - count);
        rewoundToOldest = false;
        return true;
    }

    /** Rewinds after a timeout, which shows that the line does lose frames. */
    void rewindAfterTimeout() {
        trustsRepeatedAcks = true;
        rewind();
    }

    /**
     * Takes a pure acknowledgement that freed nothing. A peer sends one for a frame that is out of sequence, so the
     * oldest packet was most likely lost. If so, this rewinds and returns true, once for each packet.
     *
     * <p>A needless repeat is out of sequence too, and reacting to its acknowledgement would repeat packets for ever.
     * That acknowledgement asks for the packet that followed the repeats. After one, only a timeout rewinds again.
     */
    boolean rewindIfLost(int expected) {
        if (expected != oldest || everSent == 0 || rewoundToOldest) {
            return false;
        }
        trustsRepeatedAcks &= !followsRepeat[oldest];
        boolean lost = trustsRepeatedAcks && everSent > 1;
        if (lost) {
            rewind();
        }
        return lost;
    }

    /** Every unacknowledged packet is to be sent again, in order. */
    private void rewind() {
        sent = 0;
        rewoundToOldest = true;
    }

    int unacknowledgedBytes() {
        int bytes = 0;
        for (int i = 0; i < everSent; i++) {
            bytes += sizes[(oldest + i) & SEQUENCE_MASK];
        }
        return bytes;
    }
}
