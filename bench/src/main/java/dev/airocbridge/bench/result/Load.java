package dev.airocbridge.bench.result;

import org.jspecify.annotations.Nullable;

/**
 * What was measured on the way of one stream. Shares are of the measured time.
 *
 * @param sender null if the sender is a remote device
 * @param uartBusyShare of the busier of the wires that carry the stream
 * @param stalls times that the benchmark's thread woke up late enough for a controller to run dry
 * @param stalledShare how late it was, in all
 * @param readerHolds times that the receiving host fell behind and stopped reading
 * @param retransmissions H5 frames that a host sent again
 */
public record Load(
        @Nullable Sender sender,
        double uartBusyShare,
        long stalls,
        double stalledShare,
        long readerHolds,
        long retransmissions) {

    /**
     * @param creditRoundTripMs from writing a packet to reading its credit, with its wait in the controller
     * @param noCreditShare with every buffer in use
     * @param noDataShare with a free buffer and nothing to send
     */
    public record Sender(double creditRoundTripMs, double noCreditShare, double noDataShare) {}
}
