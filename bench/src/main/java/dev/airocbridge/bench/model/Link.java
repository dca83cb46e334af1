package dev.airocbridge.bench.model;

import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The settings that are really in force on a link, which may differ from those asked for.
 *
 * @param size bytes in a value
 * @param intervalMs the connection interval; 0 on BR/EDR, which has none
 * @param dataLength the most data in one packet on the air
 * @param packed whether waiting notifications may share a PDU
 * @param returnPayload the mean data in the packets that come the other way, for use without a {@link Route}
 * @param channel null on ATT. On a channel a value is an SDU, and the MTU is the receiver's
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
        int returnPayload,
        @Nullable Channel channel) {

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
        this(mode, size, mtu, phy, intervalMs, dataLength, encrypted, eatt, packed, 0, null);
    }

    /** This link with {@code returnPayload} set for a stream that flows the other way at the same time. */
    public Link opposite(Link other, Line otherLine) {
        int payload = Traffic.of(other, otherLine).meanPayload();
        return new Link(mode, size, mtu, phy, intervalMs, dataLength, encrypted, eatt, packed, payload, channel);
    }

    public Link withInterval(double milliseconds) {
        return new Link(
                mode, size, mtu, phy, milliseconds, dataLength, encrypted, eatt, packed, returnPayload, channel);
    }

    public Link withPhy(Radio other) {
        return new Link(
                mode, size, mtu, other, intervalMs, dataLength, encrypted, eatt, packed, returnPayload, channel);
    }

    public Link withDataLength(int bytes) {
        return new Link(mode, size, mtu, phy, intervalMs, bytes, encrypted, eatt, packed, returnPayload, channel);
    }

    public Link withValues(int newSize, int newMtu, boolean newPacked) {
        return new Link(
                mode, newSize, newMtu, phy, intervalMs, dataLength, encrypted, eatt, newPacked, returnPayload, channel);
    }

    /** This link with a channel in place of ATT. */
    public Link on(Channel other) {
        return new Link(mode, size, mtu, phy, intervalMs, dataLength, encrypted, false, false, returnPayload, other);
    }

    /** This link with the change applied to its channel, if it has one. */
    public Link withChannel(UnaryOperator<Channel> change) {
        return channel == null ? this : on(change.apply(channel));
    }
}
