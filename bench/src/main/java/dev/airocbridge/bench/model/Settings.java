package dev.airocbridge.bench.model;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.bench.NumberedValues;
import dev.airocbridge.hci.util.Require;

/**
 * What one run asks for. Size and MTU have the bounds of a channel, which are wider than ATT's.
 * Size, MTU, interval and baud may be {@link #AUTOMATIC}.
 *
 * @param baud automatic leaves each UART as it is
 */
public record Settings(Mode mode, int size, int mtu, Radio phy, double intervalMs, int baud) {
    public static final int AUTOMATIC = 0;
    public static final double INTERVAL_STEP_MS = 1.25;
    public static final double MIN_INTERVAL_MS = 7.5;
    public static final Settings DEFAULT =
            new Settings(Mode.NOTIFY, AUTOMATIC, AUTOMATIC, Radio.LE_2M, AUTOMATIC, AUTOMATIC);

    private static final int MAX_INTERVAL_MS = 4000;
    private static final int ONE_PACKET_MTU = 247;
    private static final int TWO_PACKET_MTU = 498;
    private static final int SDU_LENGTH = 2;

    public Settings {
        if (size != AUTOMATIC) {
            Require.inRange("the value size", size, NumberedValues.MIN_LENGTH, Channel.MOST);
        }
        if (mtu != AUTOMATIC) {
            Require.inRange("the MTU", mtu, AttBearer.DEFAULT_MTU, Channel.MOST);
        }
        if (intervalMs != AUTOMATIC) {
            Require.that(
                    intervalMs >= MIN_INTERVAL_MS && intervalMs <= MAX_INTERVAL_MS,
                    "the interval must be from 7.5 to 4000 ms, not " + Figures.plain(intervalMs));
            double below = Math.floor(intervalMs / INTERVAL_STEP_MS) * INTERVAL_STEP_MS;
            Require.that(
                    below == intervalMs,
                    "the interval must be a multiple of 1.25 ms: the nearest to " + Figures.plain(intervalMs) + " are "
                            + Figures.plain(below) + " and " + Figures.plain(below + INTERVAL_STEP_MS));
        }
        if (baud != AUTOMATIC) {
            Require.inRange("the baud rate", baud, 300, 20_000_000);
        }
    }

    /**
     * The connection interval to request, in ms. By default it is long for a stream, and the shortest for round trips.
     */
    public double intervalToAsk() {
        if (intervalMs != AUTOMATIC) {
            return intervalMs;
        }
        return mode.isRoundTrip() ? MIN_INTERVAL_MS : 30;
    }

    public int mtuToOffer(boolean le) {
        if (mtu != AUTOMATIC) {
            return mtu;
        }
        return le ? Math.max(ONE_PACKET_MTU, size + AttBearer.HEADER_SIZE) : AttBearer.MAX_MTU;
    }

    /**
     * The value size to use: the one asked for, cut to fit the MTU, or by default, the largest that fills whole LE
     * packets.
     */
    public int sizeFor(int agreedMtu, boolean le, boolean eatt) {
        int most = Math.min(agreedMtu - AttBearer.HEADER_SIZE, AttBearer.MAX_VALUE_LENGTH);
        if (size != AUTOMATIC || !le) {
            return size == AUTOMATIC ? most : Math.min(size, most);
        }
        int overhead = AttBearer.HEADER_SIZE + (eatt ? SDU_LENGTH : 0);
        return most >= TWO_PACKET_MTU - overhead
                ? TWO_PACKET_MTU - overhead
                : Math.min(most, ONE_PACKET_MTU - overhead);
    }

    /** The longest SDU that our end of a channel takes. */
    public int channelMtu() {
        return mtu == AUTOMATIC ? Channel.MOST : mtu;
    }

    /** The SDU size to use: the one asked for, or by default the one that fills a frame. Both are cut to the MTU. */
    public int sduSizeFor(int peerMtu, int peerMps) {
        return Math.min(peerMtu, size == AUTOMATIC ? peerMps - SDU_LENGTH : size);
    }

    public Settings withMode(Mode value) {
        return new Settings(value, size, mtu, phy, intervalMs, baud);
    }

    public Settings withSize(int value) {
        return new Settings(mode, value, mtu, phy, intervalMs, baud);
    }

    public Settings withMtu(int value) {
        return new Settings(mode, size, value, phy, intervalMs, baud);
    }

    public Settings withPhy(Radio value) {
        return new Settings(mode, size, mtu, value, intervalMs, baud);
    }

    public Settings withInterval(double value) {
        return new Settings(mode, size, mtu, phy, value, baud);
    }

    public Settings withBaud(int value) {
        return new Settings(mode, size, mtu, phy, intervalMs, value);
    }
}
