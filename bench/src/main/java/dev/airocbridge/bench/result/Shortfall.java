package dev.airocbridge.bench.result;

import dev.airocbridge.bench.model.Channel;
import dev.airocbridge.bench.model.Figures;
import dev.airocbridge.bench.model.Link;
import dev.airocbridge.bench.model.Route;
import java.util.Objects;

/**
 * Looks for the fault that kept a stream below all of its ceilings. The host and the lines can be watched, and are named
 * only if the time that they were seen to lose accounts for the loss. The air and a remote device cannot, and are told
 * apart by the spacing of the values.
 */
final class Shortfall {
    /** A fault that accounts for this much of the loss is named as the cause. */
    private static final double MOST = 0.5;

    /** Only some stalls are seen: one thread of several is timed, and a line is tested only when it is idle. */
    private static final int STALLS_PER_STALL_SEEN = 5;

    /** Fewer stalls of the host than this are chance, and count only for their own time. */
    private static final int REPEATED = 3;

    /** About what a lost H5 frame costs before it is sent again. */
    private static final double RETRANSMISSION_SECONDS = 0.03;

    /**
     * How many times slower than expected a link must be to rule out radio errors. So many errors would make it
     * unsteady at the first figure, and drop it at the second.
     */
    private static final int TOO_SLOW_TO_BE_STEADY = 5;

    private static final int TOO_SLOW_TO_LAST = 20;

    /** With fewer credits on a channel, waiting for them and returning them also space the values out. */
    private static final int AMPLE_CREDITS = 64;

    private static final String QUIET_MACHINE =
            "Stop other work on this machine, and give the JVM longer to warm up with --warmup";
    private static final String CHECK_LINE =
            "Check the USB cable, any hub and the RTS/CTS wiring, and whether the firmware blocks its UART";
    private static final String CHECK_AIR = "Move the devices closer together, and away from Wi-Fi and USB 3 ports";
    private static final String CHECK_PEER = "Look at the peer's firmware: its pace, its buffers and its log";

    private final Evidence evidence;
    private final Route route;
    private final Link link;
    private final Load load;
    private final double seconds;

    /** The share of the expected goodput that is missing, and the factor by which it is too low. */
    private final double loss;

    private final double slowdown;

    /** How the values of one connection event follow each other. */
    private enum Spacing {
        /** No packet was retransmitted between the values, so the loss lies in the silences. */
        TIGHT,
        /** The values are far enough apart for retransmissions between them. */
        LOOSE,
        UNKNOWN
    }

    Shortfall(Evidence evidence) {
        this.evidence = evidence;
        this.route = evidence.route();
        this.link = route.link();
        this.load = evidence.load();
        this.seconds = evidence.seconds();
        this.slowdown = evidence.ceilings().together() / evidence.kbps();
        this.loss = 1 - 1 / slowdown;
    }

    /** Finds why a stream stopped. */
    Finding silence() {
        double endingMs = load.gaps().endingMs();
        String silence = "Nothing passed in the last " + Figures.fixed(endingMs / 1000, 1) + " s";
        if (load.lineFaults().stalledShare() * seconds * 1000 >= MOST * Math.min(endingMs, seconds * 1000)) {
            return lineStalls();
        }
        Load.Sender sender = load.sender();
        if (!load.linkLost()
                && sender != null
                && route.links() * sender.channelWaitShare() * seconds * 1000
                        >= MOST * Math.min(endingMs, seconds * 1000)
                && Objects.requireNonNull(link.channel()).credits()
                        >= 2 * route.from().aclCount()) {
            return peer(silence + ": the peer returned no more credits on the channel.");
        }
        Finding peer = peer(silence + ", though the link stayed up and our own side kept answering: the peer stopped.");
        if (load.linkLost()) {
            return peer.or(air(), silence + ", and then the link ended: the peer crashed, or is out of reach.");
        }
        if (route.from().isSeen() && route.to().isSeen()) {
            return peer.or(
                    Finding.ceiling(Cause.CREDITS, ""),
                    silence + ": the receiving board takes nothing, or the sending one has lost its credits.");
        }
        return peer;
    }

    Finding find() {
        Load.Sender sender = load.sender();
        if (load.readerHolds() > 0) {
            return host(
                    "The receiving host fell behind and stopped reading " + Figures.times(load.readerHolds()) + ".");
        }
        if (sender != null && !link.mode().isRoundTrip() && sender.noDataShare() >= MOST * loss) {
            return host("The controller had a free buffer, and the host nothing to send, "
                    + Figures.percent(sender.noDataShare()) + " of the time.");
        }
        double byHost = load.stalledShare() + (load.stalls() < REPEATED ? 0 : eventsCut(load.stalls()));
        double byLine =
                load.lineFaults().stalledShare() + eventsCut(load.lineFaults().stalls());
        if (STALLS_PER_STALL_SEEN * load.lineFaults().provenShare() >= MOST * loss && byHost >= MOST * loss) {
            return lineStalls().and(host(hostStalls()));
        }
        // A busy machine also reads late, which looks like a line that stalls, and makes H5 repeat frames.
        if (byHost >= MOST * loss && byLine < STALLS_PER_STALL_SEEN * byHost) {
            return byLine > 2 * byHost
                    ? lineStalls().or(host(""), lineStalls().reason() + " " + hostStalls())
                    : host("This machine is busy, so the host answers late. " + hostStalls());
        }
        boolean hostSuspected = load.stalls() >= REPEATED && STALLS_PER_STALL_SEEN * byHost >= MOST * loss;
        Finding rest = notTheHost(byLine);
        if (!hostSuspected || (rest.cause() == Cause.UART && byLine >= STALLS_PER_STALL_SEEN * byHost)) {
            return rest;
        }
        return host("").or(
                        rest,
                        hostStalls() + " That accounts for only a part of the loss, and "
                                + rest.cause().phrase() + " may account for the rest.");
    }

    /** Weighs a ceiling that fits the goodput against a fault that would explain it too. A fault that was seen wins. */
    Finding beside(Finding ceiling, String doubt) {
        Finding fault = find();
        boolean seen = !fault.remedies().isEmpty() && fault.cause() != Cause.AIR && fault.other() != Cause.AIR;
        if (seen || ceiling.cause() == Cause.AIR) {
            return seen ? fault : ceiling;
        }
        String others = fault.other() == Cause.PEER ? "Repeated packets or a slow peer" : "Repeated packets";
        return ceiling.or(Finding.ceiling(Cause.AIR, ""), doubt + " " + others + " would cost as much.");
    }

    private Finding notTheHost(double byLine) {
        long frames = load.retransmissions() + load.lineFaults().droppedFrames();
        Spacing spacing = spacing();
        double enough = MOST * loss / (spacing == Spacing.LOOSE ? 1 : STALLS_PER_STALL_SEEN);
        if (byLine + frames * RETRANSMISSION_SECONDS / seconds >= enough) {
            return frames == 0 ? lineStalls() : lostFrames();
        }
        if (route.from().isSeen() && route.to().isSeen()) {
            return betweenOurBoards(spacing);
        }
        Channel channel = link.channel();
        Load.Sender sender = load.sender();
        if (channel != null && sender != null && sender.channelWaitShare() >= MOST * loss) {
            return lateCredits(channel, sender);
        }
        return link.mode().isRoundTrip() ? remoteAnswers() : remoteStream(spacing);
    }

    /** Credits that outnumber our buffers run out only if the peer keeps them. A few also run out on a bad link. */
    private Finding lateCredits(Channel channel, Load.Sender sender) {
        String waited = "The channel waited for the peer's credits " + Figures.percent(sender.channelWaitShare())
                + " of the time";
        Finding peer = Finding.fault(
                Cause.PEER,
                waited + ": the peer reads slowly, or returns them late.",
                "Have the peer read sooner, grant more credits, and return them before they run out");
        return !route.hangsOnRemoteCredits()
                ? peer
                : peer.or(
                        air(),
                        waited + ". It grants only " + channel.credits()
                                + ", and returns them late, or packets are repeated.");
    }

    private Finding betweenOurBoards(Spacing spacing) {
        if (spacing == Spacing.LOOSE) {
            return air();
        }
        if (evidence.ceilings().together() / evidence.ceilings().air() < 1 - loss) {
            Finding ceiling = evidence.lowestCeiling();
            return ceiling.or(
                    air(),
                    ceiling.reason() + " A further " + Figures.percent(loss)
                            + " was lost, to that or to repeated packets.");
        }
        if (spacing == Spacing.TIGHT) {
            return air().or(
                            lineStalls(),
                            "No packets were repeated, but connection events ended early: a controller ends them, or a"
                                    + " line pauses too briefly to be seen.");
        }
        return air();
    }

    private Finding remoteStream(Spacing spacing) {
        if (spacing == Spacing.LOOSE) {
            return air();
        }
        if (spacing == Spacing.TIGHT) {
            return peer("Values came close together, with no repeated packets between them, and then the peer sent no"
                    + " more: it has nothing ready, or it ends the connection event.");
        }
        double meanMs = seconds * 1000 / load.gaps().count();
        boolean steady = load.gaps().longestMs() <= 1.5 * meanMs + 2 * link.intervalMs();
        if (!load.linkLost()
                && slowdown >= (steady && !route.from().isSeen() ? TOO_SLOW_TO_BE_STEADY : TOO_SLOW_TO_LAST)) {
            return peer("The peer sets the pace, at " + Figures.fixed(evidence.kbps() * 1000 / 8 / link.size(), 1)
                    + " values a second. Radio errors that slowed a link so much would make it unsteady, or end it.");
        }
        return peerOrAir();
    }

    /**
     * Diagnoses round trips to a remote device. Radio errors delay some answers, and a slow peer all of them, unless a
     * value needs much of its event.
     */
    private Finding remoteAnswers() {
        double expectedMs = link.size() * 8 / evidence.ceilings().together();
        boolean roomToRepeat = !link.phy().isLe() || 4 * route.airMicros() < link.intervalMs() * 1000;
        if (roomToRepeat && load.gaps().shortestMs() > expectedMs + link.intervalMs() / 2 + 1) {
            return peer("Even the quickest round trip took "
                    + Figures.millis(load.gaps().shortestMs()) + ", where " + Figures.millis(expectedMs)
                    + " would do: the peer is late each time.");
        }
        return peerOrAir();
    }

    private Finding peerOrAir() {
        return air().or(peer(""), "Our host and its UART kept up, so packets are repeated or the peer is slow.");
    }

    /** A sender that is short of data leaves one silence in an event, at its end. Radio errors leave many. */
    private Spacing spacing() {
        Gaps gaps = load.gaps();
        boolean timedByTheAir = link.phy().isLe()
                && route.receiverKeepsUp()
                && route.back() == null
                && route.links() == 1
                && (link.channel() == null || link.channel().credits() >= AMPLE_CREDITS)
                && !link.packed()
                && !link.mode().isRoundTrip();
        if (!timedByTheAir || Double.isNaN(gaps.withinEventMs())) {
            return Spacing.UNKNOWN;
        }
        double stretch = gaps.withinEventMs() * 1000 / route.airMicros() - 1;
        if (stretch >= Math.max(0.03, (slowdown - 1) / 4)) {
            return Spacing.LOOSE;
        }
        // Up to one repeat in each event would have been taken for the silence at its end.
        double events = seconds * 1000 / link.intervalMs();
        return gaps.count() * loss > 2 * events ? Spacing.TIGHT : Spacing.UNKNOWN;
    }

    /** The share of the time lost to connection events that stalls close early: on average half an event for each. */
    private double eventsCut(long stalls) {
        return stalls * link.intervalMs() / 2000 / seconds;
    }

    private String hostStalls() {
        return "The host was seen waiting for a processor " + Figures.times(load.stalls()) + ", for "
                + Figures.millis(load.stalledShare() * seconds * 1000) + " in all.";
    }

    private Finding lineStalls() {
        Load.LineFaults faults = load.lineFaults();
        return Finding.fault(
                Cause.UART,
                "The UART stalls: a controller that was asked a question on an idle line stayed silent "
                        + Figures.times(faults.stalls()) + ", for "
                        + Figures.millis(faults.stalledShare() * seconds * 1000) + " in all.",
                CHECK_LINE);
    }

    private Finding lostFrames() {
        return Finding.fault(
                Cause.UART,
                "H5 sent " + load.retransmissions() + " frames again and dropped "
                        + load.lineFaults().droppedFrames()
                        + " that it received, and the stream waits each time. The line loses bytes, damages them or"
                        + " stalls.",
                "Check the wiring, the ground and the USB cable; a lower --baud may also mend it");
    }

    private Finding air() {
        return Finding.fault(
                Cause.AIR,
                "The host and the UART kept up, yet only " + Figures.percent(1 - loss)
                        + " of what they allow got through: packets are repeated"
                        + (spacing() == Spacing.LOOSE
                                ? ", as the spacing of the values shows."
                                : ", or a controller ends connection events early."),
                CHECK_AIR);
    }

    private static Finding host(String reason) {
        return Finding.fault(Cause.HOST, reason, QUIET_MACHINE);
    }

    private static Finding peer(String reason) {
        return Finding.fault(Cause.PEER, reason, CHECK_PEER);
    }
}
