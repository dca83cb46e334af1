package dev.airocbridge.bench.result;

/**
 * The times between the values of a stream, in milliseconds.
 *
 * @param count how many gaps ended in the measured time
 * @param shortestMs the shortest gap
 * @param longestMs the longest gap, or the silence at the end if that is longer
 * @param withinEventMs their mean without the longest one for each connection event; NaN if too few are left
 * @param endingMs the silence in which the run ended
 * @param toleratedMs how long that silence may be, going by the gaps before it
 */
public record Gaps(
        long count, double shortestMs, double longestMs, double withinEventMs, double endingMs, double toleratedMs) {
    public static final Gaps UNKNOWN = new Gaps(0, 0, 0, Double.NaN, 0, Double.POSITIVE_INFINITY);

    /** Whether the stream stopped, as opposed to being slow. */
    public boolean endedInSilence() {
        return endingMs > toleratedMs;
    }
}
