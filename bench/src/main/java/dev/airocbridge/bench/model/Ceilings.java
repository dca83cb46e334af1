package dev.airocbridge.bench.model;

/**
 * The most goodput that each part of the path allows, in kbit/s. A part that sets no limit has infinity.
 *
 * <p>The parts hinder each other: a slow UART returns credits late, and a controller that runs dry closes the
 * connection event. That loss is charged to the part whose improvement would help most, so the lowest of the
 * ceilings equals {@code together}.
 *
 * @param air the radio, given data at all times
 * @param uart the serial lines: their speed, H5's window, and for round trips their latency
 * @param credits the sender's buffers: their number, their size, and how long their credits take to come back
 * @param together all parts at once, which is the goodput to expect
 * @param wire the slower serial line, if it were busy at all times
 * @param channel the credits that the receiver of an L2CAP channel grants, and how long they take to come back
 * @param limit what a goodput is held against: the lower of {@code air} and {@code wire}, which no host could exceed.
 *     Where several links share the sender's buffers, it is no higher than {@code credits}
 */
public record Ceilings(
        double air, double uart, double credits, double together, double wire, double channel, double limit) {
    public Ceilings(double air, double uart, double credits, double together, double wire) {
        this(air, uart, credits, together, wire, Double.POSITIVE_INFINITY, Math.min(air, wire));
    }

    /** Whether a channel's credits allow less than every other part. */
    public boolean channelBinds() {
        return channel < Math.min(air, Math.min(uart, credits));
    }

    public Ceilings(double air, double uart, double credits, double together) {
        this(air, uart, credits, together, uart);
    }

    /** The sum of two streams' ceilings. */
    public Ceilings plus(Ceilings other) {
        return new Ceilings(
                air + other.air,
                uart + other.uart,
                credits + other.credits,
                together + other.together,
                wire + other.wire,
                channel + other.channel,
                limit + other.limit);
    }

    /** These ceilings for a sender whose buffers are shared by several links. */
    Ceilings sharingBuffers() {
        return new Ceilings(air, uart, credits, together, wire, channel, Math.min(limit, credits));
    }

    /** These ceilings with that of a channel's credits, and the goodput to expect with them. */
    public Ceilings withChannel(double kbps, double expected) {
        return new Ceilings(air, uart, credits, expected, wire, kbps, limit);
    }
}
