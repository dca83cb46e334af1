package dev.airocbridge.hci.dtm;

/**
 * The packet error rate between two controllers. HCI has no count of the packets sent, so unless the transmitter
 * volunteers one it is worked out from the time.
 *
 * @param sent the packets sent
 * @param received the packets that arrived with a good CRC
 * @param margin by how many packets {@code sent} can be off, either way; 0 if the transmitter counted them
 */
public record ErrorRate(long sent, long received, long margin) {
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

    private double rateOf(long packets) {
        return packets <= received ? 0 : (double) (packets - received) / packets;
    }
}
