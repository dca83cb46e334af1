package dev.airocbridge.bench.model;

import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The whole way of one stream: from a host along its line, over the air, and along the other line to the other host.
 *
 * @param from the sender's line; {@link Line#UNSEEN} for a remote device
 * @param to the receiver's line, likewise
 * @param back the stream that flows the other way at the same time, if one does
 */
public record Route(Link link, Line from, Line to, @Nullable Link back) {
    /** Between two boards that both have this line, or from a remote device if the line has no buffers. */
    public static Route between(Link link, Line line) {
        Link back = link.returnPayload() == 0 ? null : link.withValues(Traffic.sizeFilling(link), link.mtu(), false);
        return new Route(link, line.aclCount() == 0 ? Line.UNSEEN : line, line, back);
    }

    /** The route of the stream that flows the other way. */
    Route reversed() {
        return new Route(Objects.requireNonNull(back), to, from, link);
    }

    /** With this change to both streams. */
    public Route withLinks(UnaryOperator<Link> change) {
        return new Route(change.apply(link), from, to, back == null ? null : change.apply(back));
    }

    /** With this change to each line that is ours. */
    public Route withLines(UnaryOperator<Line> change) {
        return new Route(link, from.isSeen() ? change.apply(from) : from, to.isSeen() ? change.apply(to) : to, back);
    }

    /** One line that stands for both in a report: the sender's, at the speed of the slower UART. */
    public Line line() {
        if (!from.isSeen()) {
            return to.withoutBuffers();
        }
        return to.baud() != 0 && (from.baud() == 0 || to.baud() < from.baud()) ? from.withBaud(to.baud()) : from;
    }

    /** Whether a PDU needs more than one of the sender's buffers. */
    public boolean isFragmented() {
        return Traffic.of(link, from).fragments().size() > 1;
    }

    /** The time on the air of a PDU with one value. */
    public double airMicros() {
        return Traffic.of(link, from, 1).airMicros();
    }

    /** The time that such a PDU takes on the slower of the two lines. */
    public double lineMicros() {
        return Traffic.of(link, from, 1).lineMicros(from, to);
    }

    /** How long a sender's full buffers keep the radio busy while its host does nothing. */
    public double bufferedMicros() {
        Traffic traffic = Traffic.of(link, from);
        return Math.max(0, from.aclCount() - from.creditBatch())
                * traffic.airMicros()
                / traffic.fragments().size();
    }
}
