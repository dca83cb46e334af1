package dev.airocbridge.bench.model;

/**
 * The settings that are really in force on a link, which may differ from those asked for.
 *
 * @param size bytes in a value
 * @param intervalMs the connection interval; 0 on BR/EDR, which has none
 * @param dataLength the most data in one packet on the air
 * @param packed whether waiting notifications may share a PDU
 * @param returnPayload the mean data in the packets that come the other way, for use without a {@link Route}
 */
public record Link(
        Mode mode,
        int size,
        int mtu,
        Radio phy,
        double intervalMs,
        int dataLength,
        boolean encrypted,
        boolean eatt,
        boolean packed,
        int returnPayload) {

    /** A link with data in one direction. */
    public Link(
            Mode mode,
            int size,
            int mtu,
            Radio phy,
            double intervalMs,
            int dataLength,
            boolean encrypted,
            boolean eatt,
            boolean packed) {
        this(mode, size, mtu, phy, intervalMs, dataLength, encrypted, eatt, packed, 0);
    }

    /** This link with {@code returnPayload} set for a stream that flows the other way at the same time. */
    public Link opposite(Link other, Line otherLine) {
        int payload = Traffic.of(other, otherLine).meanPayload();
        return new Link(mode, size, mtu, phy, intervalMs, dataLength, encrypted, eatt, packed, payload);
    }

    public Link withInterval(double milliseconds) {
        return new Link(mode, size, mtu, phy, milliseconds, dataLength, encrypted, eatt, packed, returnPayload);
    }

    public Link withPhy(Radio other) {
        return new Link(mode, size, mtu, other, intervalMs, dataLength, encrypted, eatt, packed, returnPayload);
    }

    public Link withDataLength(int bytes) {
        return new Link(mode, size, mtu, phy, intervalMs, bytes, encrypted, eatt, packed, returnPayload);
    }

    public Link withValues(int newSize, int newMtu, boolean newPacked) {
        return new Link(mode, newSize, newMtu, phy, intervalMs, dataLength, encrypted, eatt, newPacked, returnPayload);
    }
}
