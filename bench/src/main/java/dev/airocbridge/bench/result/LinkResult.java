package dev.airocbridge.bench.result;

import dev.airocbridge.bench.model.Link;
import java.util.List;

/**
 * One of a run's several links. Its figures are over both directions, if there are two.
 *
 * @param peer the peripheral's address
 * @param link the settings in force
 * @param stopped whether it ended in a silence
 */
public record LinkResult(
        String peer,
        Link link,
        double goodputKbps,
        Tally tally,
        double longestGapMs,
        boolean stopped,
        List<Flow.Sample> timeline) {}
