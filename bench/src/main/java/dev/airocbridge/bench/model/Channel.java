package dev.airocbridge.bench.model;

/**
 * What the receiver of a stream allows on an L2CAP credit-based channel.
 *
 * @param mps the longest frame
 * @param credits how many frames the sender may be ahead of the receiver's host
 * @param creditBatch how many credits go back at a time
 */
public record Channel(int psm, int mps, int credits, int creditBatch) {
    /** The bytes of an SDU's length, which go ahead of it in its first frame. */
    public static final int SDU_LENGTH = 2;

    /** A frame of this size fills the longest LE packet. */
    public static final int ONE_PACKET_MPS = 247;

    /** The most that a 16-bit field holds, which bounds an SDU and the credits. */
    public static final int MOST = 0xFFFF;

    /** A receiver that returns its credits a quarter at a time, as our host does. */
    public Channel(int psm, int mps, int credits) {
        this(psm, mps, credits, Math.max(1, credits / 4));
    }

    public Channel withMps(int bytes) {
        return new Channel(psm, bytes, credits);
    }

    public Channel withCredits(int frames) {
        return new Channel(psm, mps, frames);
    }

    /** This channel with a receiver that collects this share of the credits before it returns them. */
    Channel returning(double share) {
        return new Channel(psm, mps, credits, (int) Math.max(1, share * credits));
    }
}
