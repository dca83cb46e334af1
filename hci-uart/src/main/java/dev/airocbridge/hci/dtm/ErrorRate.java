package dev.airocbridge.hci.dtm;

import java.util.Locale;

/**
 * The packet error rate between two controllers. HCI has no count of the packets sent, so unless the transmitter
 * reports one it is worked out from the time. Immutable.
 */
public final class ErrorRate {

    private final long sent;
    private final long received;
    private final long margin;

    ErrorRate(long sent, long received, long margin) {
        this.sent = sent;
        this.received = received;
        this.margin = margin;
    }

    /** The packets sent. */
    public long sent() {
        return sent;
    }

    /** The packets that arrived with a good CRC. */
    public long received() {
        return received;
    }

    /** By how many packets {@code sent} can be off, either way; 0 if the transmitter counted them. */
    public long margin() {
        return margin;
    }

    /** The share of packets lost, from 0 to 1. */
    public double rate() {
        return rateOf(sent);
    }

    /** The lowest rate that the margin allows. */
    public double atLeast() {
        return rateOf(sent - margin);
    }

    /** The highest rate that the margin allows. */
    public double atMost() {
        return rateOf(sent + margin);
    }

    /** A summary, such as {@code PER 1.2% (0.9% to 1.5%): 3162 of about 3200 packets received}. */
    @Override
    public String toString() {
        String range =
                margin == 0 ? "" : String.format(Locale.ROOT, " (%.1f%% to %.1f%%)", atLeast() * 100, atMost() * 100);
        return String.format(
                Locale.ROOT,
                "PER %.1f%%%s: %d of %s%d packets received",
                rate() * 100,
                range,
                received,
                margin == 0 ? "" : "about ",
                sent);
    }

    private double rateOf(long packets) {
        return packets <= received ? 0 : (double) (packets - received) / packets;
    }
}
