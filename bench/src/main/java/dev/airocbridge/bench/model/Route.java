package dev.airocbridge.bench.model;

import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The whole path of one stream: from a host along its line, over the air, and along the other line to the other host.
 *
 * @param from the sender's line; {@link Line#UNSEEN} for a remote device
 * @param to the receiver's line; {@link Line#UNSEEN} for a remote device
 * @param back the stream that flows the other way at the same time, if one does
 * @param fromCentral whether the sender's packet comes first in an exchange
 * @param others the same stream on the central's other links, which share its line, its buffers and its radio
 */
public record Route(Link link, Line from, Line to, @Nullable Link back, boolean fromCentral, List<Route> others) {
    /** The route of a central's only link. */
    public Route(Link link, Line from, Line to, @Nullable Link back, boolean fromCentral) {
        this(link, from, to, back, fromCentral, List.of());
    }

    /** One route for a stream on all of a central's links. The first of them stands for all in a report. */
    public static Route shared(List<Route> links) {
        Route first = links.get(0);
        return new Route(
                first.link, first.from, first.to, first.back, first.fromCentral, links.subList(1, links.size()));
    }

    public int links() {
        return 1 + others.size();
    }

    /** The route of each link by itself. */
    List<Route> each() {
        return Stream.concat(Stream.of(new Route(link, from, to, back, fromCentral)), others.stream())
                .toList();
    }

    private Route map(UnaryOperator<Route> change) {
        return shared(each().stream().map(change).toList());
    }

    Line centralLine() {
        return fromCentral ? from : to;
    }

    Line peripheralLine() {
        return fromCentral ? to : from;
    }

    /** The route between two boards that both have this line, or from a remote device if the line has no buffers. */
    public static Route between(Link link, Line line) {
        Link back = link.returnPayload() == 0 ? null : link.withValues(Traffic.sizeFilling(link), link.mtu(), false);
        return new Route(
                link,
                line.aclCount() == 0 ? Line.UNSEEN : line,
                line,
                back,
                !link.mode().peripheralSends());
    }

    /** The route of the stream that flows the other way. */
    Route reversed() {
        return map(one -> new Route(Objects.requireNonNull(one.back), one.to, one.from, one.link, !fromCentral));
    }

    /** This route with the change applied to the links of both streams. */
    public Route withLinks(UnaryOperator<Link> change) {
        return map(one -> new Route(
                change.apply(one.link),
                one.from,
                one.to,
                one.back == null ? null : change.apply(one.back),
                fromCentral));
    }

    /** This route with the change applied to each channel. */
    public Route withChannels(UnaryOperator<Channel> change) {
        return withLinks(each -> each.withChannel(change));
    }

    /** This route with notifications sharing a PDU wherever they fit, whether or not any did. */
    public Route packingNotifications() {
        UnaryOperator<Link> pack =
                each -> each.withValues(each.size(), each.mtu(), !each.mode().isRoundTrip() && each.channel() == null);
        return map(one -> fromCentral
                ? new Route(one.link, one.from, one.to, one.back == null ? null : pack.apply(one.back), true)
                : new Route(pack.apply(one.link), one.from, one.to, one.back, false));
    }

    /** This route with the change applied to each of our own lines. */
    public Route withLines(UnaryOperator<Line> change) {
        UnaryOperator<Line> ifOurs = line -> line.isSeen() ? change.apply(line) : line;
        return map(one -> new Route(one.link, ifOurs.apply(one.from), ifOurs.apply(one.to), one.back, fromCentral));
    }

    /** This route with a remote device that takes so long to act on what it receives. It is only fit to be simulated. */
    Route withRemoteLatency(double milliseconds) {
        UnaryOperator<Line> ifRemote = line -> line.isSeen() ? line : line.withLatency(milliseconds);
        return map(one -> new Route(one.link, ifRemote.apply(one.from), ifRemote.apply(one.to), one.back, fromCentral));
    }

    /** Whether a channel has fewer credits than twice the sender's buffers. More run out only if the receiver keeps them. */
    public boolean hasFewChannelCredits() {
        Channel channel = link.channel();
        return channel != null && channel.credits() < 2 * (from.isSeen() ? from : to).aclCount();
    }

    /** Whether the goodput turns on how soon a remote device returns or spends a channel's few credits, which cannot be seen. */
    public boolean hangsOnRemoteCredits() {
        return hasFewChannelCredits() && !(from.isSeen() && to.isSeen());
    }

    /** One line that stands for both in a report: the sender's, at the speed of the slower UART. */
    public Line line() {
        if (!from.isSeen()) {
            return to.withoutBuffers();
        }
        return to.baud() != 0 && (from.baud() == 0 || to.baud() < from.baud()) ? from.withBaud(to.baud()) : from;
    }

    /** Whether a frame needs more than one of the sender's buffers. */
    public boolean isFragmented() {
        return Traffic.of(link, from).fragments().stream().anyMatch(fragment -> !fragment.endsFrame());
    }

    /** The time on the air of a PDU with one value. */
    public double airMicros() {
        return Traffic.of(link, from, 1).airMicros();
    }

    /** The time that a PDU with one value takes on the slower of the two lines. */
    public double lineMicros() {
        return Traffic.of(link, from, 1).lineMicros(from, to);
    }

    /** Whether values reach the receiving host as fast as the radio brings them, so that their times are the radio's. */
    public boolean receiverKeepsUp() {
        Traffic traffic = Traffic.of(link, from, 1);
        double onTheWire = traffic.lineMicros(Line.UNSEEN, to);
        double acknowledged = to.h5() ? (onTheWire + traffic.packets() * to.latencyMs() * 1000) / to.h5Window() : 0;
        return to.isSeen() && Math.max(onTheWire, acknowledged) <= traffic.airMicros();
    }

    /** How long a sender's full buffers keep the radio busy while its host does nothing. */
    public double bufferedMicros() {
        Traffic traffic = Traffic.of(link, from);
        return Math.max(0, from.aclCount() - from.creditBatch())
                * traffic.airMicros()
                / traffic.fragments().size();
    }
}
