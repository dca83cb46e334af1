package dev.airocbridge.bench.model;

/**
 * The most goodput that each part of the path allows, in kbit/s. A part that sets no limit has infinity.
 *
 * <p>The parts hinder each other: a slow UART returns credits late, and a controller that runs dry closes the
 * connection event. That loss is charged to the part whose improvement would help most, so the lowest of the three
 * ceilings equals {@code together}.
 *
 * @param air the radio, given data at all times
 * @param uart the serial lines: their speed, H5's window, and for round trips their latency
 * @param credits the sender's buffers: their number, their size, and how long their credits take to come back
 * @param together all three at once, which is the goodput to expect
 * @param wire the slower serial line, if it were busy at all times
 */
public record Ceilings(double air, double uart, double credits, double together, double wire) {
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
                wire + other.wire);
    }

    /** The goodput that no host could exceed with these settings: the lower of {@code air} and {@code wire}. */
    public double limit() {
        return Math.min(air, wire);
    }
}
