package dev.airocbridge.bench.result;

import dev.airocbridge.bench.model.Ceilings;
import dev.airocbridge.bench.model.Channel;
import dev.airocbridge.bench.model.Figures;
import dev.airocbridge.bench.model.LimitModel;
import dev.airocbridge.bench.model.Line;
import dev.airocbridge.bench.model.Link;
import dev.airocbridge.bench.model.Radio;
import dev.airocbridge.bench.model.Route;

/** Finds the ceiling that a stream has reached. If it has reached none, {@link Shortfall} looks for the fault. */
record Evidence(Route route, Ceilings ceilings, double kbps, double seconds, Load load) {
    /** A goodput at this share of a ceiling has reached it: the ceiling is then less than 10% higher. */
    private static final double REACHED = 0.91;

    /** The lines and the buffers are no bottleneck if they allow this share of the air's ceiling. */
    private static final double NEARLY_ALL = 0.97;

    /** A goodput this many times a ceiling cannot be an error of measurement. */
    private static final double IMPOSSIBLE = 1.5;

    Finding find() {
        if (load.gaps().endedInSilence()) {
            return new Shortfall(this).silence();
        }
        if (kbps > IMPOSSIBLE * ceilings.air() && load.gaps().count() != 1) { // a single value gives no rate
            return Finding.ceiling(
                    Cause.HOST, "This is more than such a radio could carry, so the link is not paced by one.");
        }
        if (kbps >= REACHED * ceilings.air() && kbps / ceilings.air() >= load.uartBusyShare()) {
            return air();
        }
        boolean onlyAir = ceilings.together() >= NEARLY_ALL * ceilings.air();
        return kbps >= REACHED * (onlyAir ? ceilings.air() : ceilings.together())
                ? reached()
                : new Shortfall(this).find();
    }

    /** A ceiling that was fitted to the goodput does not rule out a fault, unless other measurements agree. */
    private Finding reached() {
        Finding ceiling = lowestCeiling();
        Load.Sender sender = load.sender();
        if (ceiling.cause() == Cause.PEER
                && sender != null
                && sender.channelWaitShare() < (1 - kbps / ceilings.limit()) / 2) {
            return new Shortfall(expecting(ceilings.limit())).beside(ceiling, ceiling.reason());
        }
        double best = route.links() > 1 && kbps < REACHED * Math.min(ceilings.air(), ceilings.wire())
                ? LimitModel.forecast(route).getMax()
                : 0;
        return kbps >= REACHED * best
                ? ceiling
                : new Shortfall(expecting(best))
                        .beside(
                                ceiling,
                                ceiling.reason()
                                        + " With their connection events spaced otherwise, the links could reach "
                                        + Figures.kbps(best) + ", and HCI does not tell the spacing.");
    }

    private Evidence expecting(double together) {
        return new Evidence(route, ceilings.withChannel(ceilings.channel(), together), kbps, seconds, load);
    }

    Finding lowestCeiling() {
        if (ceilings.together() >= NEARLY_ALL * ceilings.air()) {
            return air();
        }
        Channel channel = route.link().channel();
        if (channel != null && ceilings.channelBinds()) {
            return channelCredits(channel);
        }
        return ceilings.uart() <= ceilings.credits() ? uart() : credits();
    }

    private Finding air() {
        return Finding.ceiling(
                Cause.AIR,
                route.link().mode().isRoundTrip()
                        ? "Each value waits for its answer, which takes two turns on the air."
                        : (route.links() > 1
                                        ? "The central's one radio, which the links share, carried "
                                        : "The radio carried ")
                                + Figures.percent(kbps / ceilings.air()) + " of what fits on the air.");
    }

    private Finding channelCredits(Channel channel) {
        String credits = channel.credits() + (channel.credits() == 1 ? " credit" : " credits");
        Load.Sender sender = load.sender();
        return sender == null
                ? Finding.ceiling(
                        Cause.OWN_CHANNEL,
                        "We grant the peer " + credits
                                + " on the channel. It spends them before more arrive, so its radio runs dry"
                                + andEventsClose())
                : Finding.ceiling(
                        Cause.PEER,
                        "The peer's credits are the limit. It grants " + credits
                                + " on the channel, and the sender waited for more "
                                + Figures.percent(sender.channelWaitShare())
                                + " of the time, so the controller runs dry" + andEventsClose());
    }

    private Finding uart() {
        Line line = route.line();
        String busy = "The UART was busy " + Figures.percent(Math.min(1, load.uartBusyShare())) + " of the time"
                + (line.baud() == 0 ? "" : " at " + line.baud() + " baud");
        String reason;
        if (route.link().mode().isRoundTrip()) {
            reason = "Each answer misses its turn on the air: the line adds " + Figures.millis(line.latencyMs())
                    + " of latency, and a value takes " + Figures.millis(route.lineMicros() / 1000) + " to cross it.";
        } else if (ceilings.uart() >= REACHED * ceilings.wire()) {
            reason = busy + ".";
        } else if (route.back() != null && ceilings.wire() < ceilings.air()) {
            reason = "At " + line.baud() + " baud the lines are slower than the radio, and credits queue on them behind"
                    + " the data that comes the other way.";
        } else if (line.h5() && ceilings.wire() >= ceilings.air()) {
            reason = busy + ". H5's window of " + line.h5Window() + " is too small for "
                    + Figures.millis(line.latencyMs())
                    + " of latency: the line idles until acknowledgements come back.";
        } else {
            reason = busy + ". It could carry " + Figures.kbps(ceilings.wire()) + ", but "
                    + (line.h5() ? "it waits for H5's acknowledgements and " : "")
                    + "it cannot keep up with the radio, so the controller runs dry" + andEventsClose();
        }
        return Finding.ceiling(Cause.UART, reason);
    }

    private Finding credits() {
        Line line = route.from();
        Link link = route.link();
        Load.Sender sender = load.sender();
        String buffers = line.aclCount()
                + (line.aclCount() == 1 ? " buffer" : " buffers")
                + (route.links() > 1 && route.fromCentral() ? " for " + route.links() + " links" : "");
        // With several links the host keeps buffers back, so it is seldom out of credits.
        String waited = sender == null || route.links() > 1 || link.mode().isRoundTrip()
                ? ""
                : "The host was out of credits " + Figures.percent(sender.noCreditShare())
                        + " of the time, and each took " + Figures.millis(sender.creditRoundTripMs())
                        + " to come back. ";
        if (line.aclSize() < Math.min(link.dataLength(), Radio.LE_2M.maxPayload()) && route.isFragmented()) {
            return Finding.ceiling(
                    Cause.CREDITS,
                    waited + "The controller's buffers are small: with " + buffers + " of " + line.aclSize()
                            + " bytes, no packet on the air holds more, though the link allows " + link.dataLength()
                            + ".");
        }
        return Finding.ceiling(
                Cause.CREDITS,
                waited + "With " + buffers
                        + (line.creditBatch() > 1 && line.aclCount() > 1
                                ? ", whose credits come back " + line.creditBatch() + " at a time,"
                                : "")
                        + " and " + Figures.millis(line.latencyMs())
                        + " of latency on the line, the controller runs dry"
                        + andEventsClose());
    }

    private String andEventsClose() {
        return route.link().phy().isLe() ? " and each connection event closes early." : ".";
    }
}
