package dev.airocbridge.bench.model;

import java.util.ArrayList;
import java.util.List;

/**
 * What cannot be known of a run, and may yet tip a stream that only just keeps up from one pattern into another.
 *
 * @param latencyFactor for the error in the measured latency
 * @param oddAtCentral whether a credit was waiting there for a second one when the stream began
 * @param exchanges for how long to follow the stream; two streams on slow lines can drift for many seconds
 */
record Variant(double latencyFactor, boolean oddAtCentral, boolean oddAtPeripheral, int exchanges) {
    /** Enough for a pattern that soon repeats. */
    private static final int FEW = 120;

    private static final int SOME = 300;
    private static final int MANY = 750;
    static final Variant BRIEF = new Variant(1, false, false, FEW);

    /** Two streams, or a wait for each acknowledgement, make a pattern that is slow to repeat. */
    static Variant usual(Route route) {
        return route.back() != null || route.line().h5Window() == 1 ? new Variant(1, false, false, MANY) : BRIEF;
    }

    /** Each of these errors, with an odd credit or none; and for two streams, each length. */
    static List<Variant> of(Route route, double... latencyFactors) {
        List<Variant> variants = new ArrayList<>();
        int usual = usual(route).exchanges;
        for (double factor : latencyFactors) {
            variants.add(new Variant(factor, false, false, usual));
            variants.add(new Variant(factor, true, true, usual));
        }
        if (route.back() != null) {
            for (int exchanges : List.of(FEW, SOME)) {
                variants.add(new Variant(1, false, false, exchanges));
                variants.add(new Variant(1, true, false, exchanges));
                variants.add(new Variant(1, false, true, exchanges));
            }
        }
        return variants;
    }
}
