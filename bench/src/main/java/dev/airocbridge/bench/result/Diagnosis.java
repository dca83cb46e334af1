package dev.airocbridge.bench.result;

import dev.airocbridge.bench.model.Ceilings;
import dev.airocbridge.bench.model.Figures;
import dev.airocbridge.bench.model.LimitModel;
import dev.airocbridge.bench.model.Line;
import dev.airocbridge.bench.model.Link;
import java.util.List;

/**
 * Why a stream was no faster.
 *
 * @param reason the measurements that show it
 * @param advice what to change, the most useful first
 */
public record Diagnosis(Cause cause, String reason, List<String> advice) {
    /** A part that is used this much is full. */
    private static final double FULL = 0.9;

    /** A cause that accounts for this much of the shortfall is the main one. */
    private static final double MOST = 0.5;

    /** The model explains a goodput this near to its forecast. */
    private static final double EXPLAINED = 0.85;

    /** No error of measurement reaches this far above a ceiling. */
    private static final double IMPOSSIBLE = 1.5;

    /** The threads that spend credits wake up at least this much more often than the one that notices stalls. */
    private static final int STALLS_PER_STALL_SEEN = 15;

    /** A full buffer lasts this long on the fastest PHY. */
    private static final double ONE_BUFFER_MICROS = 1392;

    /** Judges a goodput that was measured over so many seconds. */
    public static Diagnosis of(Link link, Line line, double kbps, double seconds, Load load) {
        Finding finding = new Evidence(link, line, LimitModel.ceilings(link, line), kbps, seconds, load).find();
        return new Diagnosis(finding.cause, finding.reason, new Advice(link, line, kbps, load).against(finding.cause));
    }

    private record Finding(Cause cause, String reason) {}

    private record Evidence(Link link, Line line, Ceilings ceilings, double kbps, double seconds, Load load) {
        Finding find() {
            if (kbps > IMPOSSIBLE * ceilings.air()) {
                return new Finding(
                        Cause.HOST, "This is more than such a radio could carry, so the link is not paced by one.");
            }
            if (kbps >= FULL * ceilings.air() && kbps / ceilings.air() >= load.uartBusyShare()) {
                return new Finding(
                        Cause.AIR,
                        link.mode().isRoundTrip()
                                ? "Each value waits for its answer, which takes two turns on the air."
                                : "The radio carried " + Figures.percent(kbps / ceilings.air())
                                        + " of what fits on the air.");
            }
            if (load.uartBusyShare() >= FULL) {
                return new Finding(Cause.UART, uartBusy() + ".");
            }
            if (load.readerHolds() > 0) {
                return new Finding(
                        Cause.HOST,
                        "The receiving host fell behind and stopped reading " + times(load.readerHolds()) + ".");
            }
            if (link.mode().isRoundTrip()) {
                return roundTrips();
            }
            Load.Sender sender = load.sender();
            return sender == null ? remoteSender() : stream(sender);
        }

        private Finding stream(Load.Sender sender) {
            if (sender.noDataShare() >= MOST * shortfall(ceilings.together()) && sender.noDataShare() > 1 - FULL) {
                return new Finding(
                        Cause.HOST,
                        "The controller had a free buffer, and the host nothing to send, "
                                + Figures.percent(sender.noDataShare()) + " of the time.");
            }
            // Two factors lose goodput: what the model knows of, and the rest. The greater loss is the cause.
            double rest = kbps / ceilings.together();
            double known = ceilings.together() / ceilings.air();
            if (known < FULL && rest >= Math.min(known, EXPLAINED)) {
                return foreseen(sender);
            }
            if (load.retransmissions() > load.stalls()) {
                return new Finding(
                        Cause.UART,
                        "H5 sent " + load.retransmissions()
                                + " frames again, and the stream waits each time. The line loses or damages bytes.");
            }
            if (stallsExplainIt()) {
                return stalled();
            }
            if (link.returnPayload() > 0 && inboundMicros() > ONE_BUFFER_MICROS) {
                return new Finding(Cause.UART, "Credits queue on the UART behind the data that comes the other way.");
            }
            return new Finding(
                    Cause.AIR,
                    "The controller's buffers were full " + Figures.percent(sender.noCreditShare())
                            + " of the time, yet it sent only " + Figures.percent(kbps / ceilings.air())
                            + " of what fits on the air: packets are repeated, or one side ends connection events"
                            + " early.");
        }

        private Finding foreseen(Load.Sender sender) {
            if (ceilings.credits() < FULL * ceilings.limit()) {
                return credits(sender);
            }
            if (line.h5()
                    && LimitModel.ceilings(link, line.withH5Window(line.aclCount()))
                                            .together()
                                    * FULL
                            > ceilings.together()) {
                return new Finding(
                        Cause.UART,
                        "H5's window of " + line.h5Window() + " is too small for " + Figures.millis(line.latencyMs())
                                + " of latency: the line idles until acknowledgements come back.");
            }
            return ceilings.uart() < ceilings.air()
                    ? new Finding(
                            Cause.UART,
                            uartBusy() + ". It is slower than the radio, so the controller runs dry"
                                    + (link.phy().isLe() ? " and connection events close early." : "."))
                    : credits(sender);
        }

        private Finding credits(Load.Sender sender) {
            return new Finding(
                    Cause.CREDITS,
                    "The host was out of credits " + Figures.percent(sender.noCreditShare())
                            + " of the time, and each took " + Figures.millis(sender.creditRoundTripMs())
                            + " to come back. With " + line.aclCount() + (line.aclCount() == 1 ? " buffer" : " buffers")
                            + " and " + Figures.millis(line.latencyMs())
                            + " of latency on the line, the controller runs dry"
                            + (link.phy().isLe() ? " and each connection event closes early." : "."));
        }

        private Finding roundTrips() {
            if (kbps < EXPLAINED * ceilings.together() && stallsExplainIt()) {
                return stalled();
            }
            if (ceilings.together() < FULL * ceilings.air() || load.retransmissions() > 0) {
                return new Finding(
                        Cause.UART,
                        "Each answer misses its turn on the air: the line adds " + Figures.millis(line.latencyMs())
                                + " of latency, and a value takes "
                                + Figures.millis(line.packetMicros(link.size()) / 1000) + " to cross it.");
            }
            return new Finding(
                    Cause.AIR,
                    "Answers took more than two turns on the air: packets are repeated, or the peer is slow.");
        }

        private Finding remoteSender() {
            return new Finding(
                    Cause.AIR,
                    uartBusy() + " and the host kept up. So the limit is on the air or inside the remote device,"
                            + " which cannot be told apart from here.");
        }

        /** A stall costs its own time, and on average half of the connection event that it closes. */
        private boolean stallsExplainIt() {
            double lost =
                    load.stalledShare() + STALLS_PER_STALL_SEEN * load.stalls() * link.intervalMs() / 2000 / seconds;
            return load.stalls() > 0 && lost >= MOST * shortfall(ceilings.together());
        }

        private Finding stalled() {
            return new Finding(
                    Cause.HOST,
                    "This machine is busy, so the host answers late. It was seen waiting for a processor "
                            + times(load.stalls()) + ", for "
                            + Figures.millis(load.stalledShare() * seconds * 1000) + " in all.");
        }

        /** How long a packet that comes in holds up the line, on H5 with its share of the wait for an acknowledgement. */
        private double inboundMicros() {
            return Math.max(
                    line.packetMicros(link.returnPayload()), line.h5() ? line.latencyMs() * 1000 / line.h5Window() : 0);
        }

        private double shortfall(double expected) {
            return Math.max(0, 1 - kbps / expected);
        }

        private String uartBusy() {
            return "The UART was busy " + Figures.percent(Math.min(1, load.uartBusyShare())) + " of the time"
                    + (line.baud() == 0 ? "" : " at " + line.baud() + " baud");
        }

        private static String times(long count) {
            return count == 1 ? "once" : count + " times";
        }
    }
}
