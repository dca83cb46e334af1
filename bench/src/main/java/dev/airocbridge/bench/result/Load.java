package dev.airocbridge.bench.result;

import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * What was measured along the path of one stream. Shares are of the measured time.
 *
 * @param sender null if the sender is a remote device
 * @param uartBusyShare of the busier of the wires that carry the stream
 * @param stalls times that the benchmark's thread woke up late enough for a controller to run dry
 * @param stalledShare how late it was, in all
 * @param readerHolds times that the receiving host fell behind and stopped reading
 * @param retransmissions H5 frames that a host sent again
 * @param linkLost whether the link ended during the run
 */
public record Load(
        @Nullable Sender sender,
        double uartBusyShare,
        long stalls,
        double stalledShare,
        long readerHolds,
        long retransmissions,
        LineFaults lineFaults,
        Gaps gaps,
        boolean linkLost) {

    /** A load with no fault on a line, and nothing known of the gaps. */
    public Load(
            @Nullable Sender sender,
            double uartBusyShare,
            long stalls,
            double stalledShare,
            long readerHolds,
            long retransmissions) {
        this(
                sender,
                uartBusyShare,
                stalls,
                stalledShare,
                readerHolds,
                retransmissions,
                new LineFaults(0, 0, 0, 0),
                Gaps.UNKNOWN,
                false);
    }

    /**
     * What the sending host measured.
     *
     * @param creditRoundTripMs from writing a packet to reading its credit, with its wait in the controller
     * @param noCreditShare with every buffer in use
     * @param noDataShare with a free buffer and nothing to send
     * @param channelWaitShare with a free buffer and a frame to send, but no credit of the peer's for it
     */
    public record Sender(double creditRoundTripMs, double noCreditShare, double noDataShare, double channelWaitShare) {
        /** A sender on ATT. */
        public Sender(double creditRoundTripMs, double noCreditShare, double noDataShare) {
            this(creditRoundTripMs, noCreditShare, noDataShare, 0);
        }
    }

    /**
     * The load of one direction on several links: that of the busiest line, the mean of the senders, and the gaps of the
     * worst link. H5's frames are counted by the caller, since each link's count includes the central's.
     */
    public static Load shared(List<Load> links, long retransmissions, long droppedFrames) {
        Load first = links.get(0);
        List<Sender> senders =
                links.stream().map(Load::sender).filter(Objects::nonNull).toList();
        LineFaults faults = first.lineFaults;
        return new Load(
                senders.isEmpty()
                        ? null
                        : new Sender(
                                mean(senders, Sender::creditRoundTripMs),
                                mean(senders, Sender::noCreditShare),
                                mean(senders, Sender::noDataShare),
                                mean(senders, Sender::channelWaitShare)),
                links.stream().mapToDouble(Load::uartBusyShare).max().orElseThrow(),
                first.stalls,
                first.stalledShare,
                links.stream().mapToLong(Load::readerHolds).max().orElseThrow(),
                retransmissions,
                new LineFaults(faults.stalls, faults.stalledShare, faults.provenShare, droppedFrames),
                links.stream()
                        .map(Load::gaps)
                        .max(Comparator.comparing(Gaps::endedInSilence).thenComparingDouble(Gaps::longestMs))
                        .orElseThrow(),
                first.linkLost);
    }

    private static double mean(List<Sender> senders, ToDoubleFunction<Sender> figure) {
        return senders.stream().mapToDouble(figure).average().orElseThrow();
    }

    /**
     * The faults seen on the serial lines.
     *
     * @param stalls times that a controller was sent a command on an idle line, and sent nothing for too long
     * @param stalledShare how long it was silent, in all
     * @param provenShare the part of that in silences far longer than any stall of the host, which cannot have faked them
     * @param droppedFrames H5 frames that a host dropped as damaged or out of sequence
     */
    public record LineFaults(long stalls, double stalledShare, double provenShare, long droppedFrames) {}
}
