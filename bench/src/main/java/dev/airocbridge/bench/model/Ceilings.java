package dev.airocbridge.bench.model;

/**
 * The most goodput that each part of the path allows, in kbit/s. A part that sets no limit has infinity.
 *
 * @param air the radio, given data at all times
 * @param uart the serial line, busy at all times
 * @param credits the radio, given only what the controller's buffers and the line's latency can bring it
 * @param together all three at once. It can be below each, since a slow UART also lets connection events close.
 */
public record Ceilings(double air, double uart, double credits, double together) {
    /** What no host could beat with these settings. */
    public double limit() {
        return Math.min(air, uart);
    }
}
