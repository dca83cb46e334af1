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

    void clear() {
        oldest = 0;
        held = 0;
        everSent = 0;
        sent = 0;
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
        int sequence = (oldest + sent++) & SEQUENCE_MASK;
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
        return true;
    }

    /** Every unacknowledged packet is to be sent again, in order. */
    void rewind() {
        sent = 0;
    }

    int unacknowledgedBytes() {
        int bytes = 0;
        for (int i = 0; i < everSent; i++) {
            bytes += sizes[(oldest + i) & SEQUENCE_MASK];
        }
        return bytes;
    }
}
