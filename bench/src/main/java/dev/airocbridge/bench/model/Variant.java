package dev.airocbridge.bench.model;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Starting conditions of a simulation that cannot be measured, but can change the goodput of a stream that only just
 * keeps up.
 *
 * @param latencyFactor for the error in the measured latency
 * @param oddAtCentral whether the central's controller held one unreported credit when the stream began
 * @param exchanges how many packet exchanges to simulate; two streams on slow lines can drift for many seconds
 * @param spread the seed for when in the interval each of several links has its events; with 0 they are evenly spread
 */
record Variant(double latencyFactor, boolean oddAtCentral, boolean oddAtPeripheral, int exchanges, int spread) {
    /** Enough exchanges for a pattern that soon repeats. */
    private static final int FEW = 120;

    private static final int SOME = 300;
    private static final int MANY = 750;
    private static final int MOST = 2000;
    private static final int SPREADS = 12;
    static final Variant BRIEF = new Variant(1, false, false, FEW);

    Variant(double latencyFactor, boolean oddAtCentral, boolean oddAtPeripheral, int exchanges) {
        this(latencyFactor, oddAtCentral, oddAtPeripheral, exchanges, 0);
    }

    /** When the events of one of so many links open, as a share of the interval. */
    double phase(int link, int links) {
        if (spread == 0 || link == 0) {
            return link / (double) links;
        }
        // Low seeds keep the events close together, which chance alone would seldom do.
        return new SplittableRandom(100L * spread + link).nextDouble() * Math.min(1, (spread - 1) / 5.0);
    }

    /** The default variant. It is long for few channel credits, several streams or an H5 window of 1, whose patterns are slow to repeat. */
    static Variant usual(Route route) {
        return route.back() != null
                        || route.links() > 1
                        || route.hasFewChannelCredits()
                        || route.line().h5Window() == 1
                ? new Variant(1, false, false, MANY)
                : BRIEF;
    }

    /** Other spacings of several links' events. In the first, all open together. */
    static List<Variant> spreads() {
        return IntStream.rangeClosed(1, SPREADS)
                .mapToObj(spread -> new Variant(1, spread % 2 == 0, spread % 2 == 0, SOME, spread))
                .toList();
    }

    /** A variant for each latency factor, with and without an unreported credit. Long ones also get shorter ones. */
    static List<Variant> of(Route route, double... latencyFactors) {
        List<Variant> variants = new ArrayList<>();
        int usual = usual(route).exchanges;
        for (double factor : latencyFactors) {
            variants.add(new Variant(factor, false, false, usual));
            variants.add(new Variant(factor, true, true, usual));
        }
        if (route.back() != null || route.hasFewChannelCredits()) {
            for (int exchanges : List.of(FEW, SOME)) {
                variants.add(new Variant(1, false, false, exchanges));
                variants.add(new Variant(1, true, false, exchanges));
                variants.add(new Variant(1, false, true, exchanges));
            }
        }
        if (route.back() != null && route.line().h5() && route.links() == 1) {
            // One of two streams that share H5's window can take seconds to crowd out the other.
            variants.add(new Variant(1, false, false, MOST));
        }
        return variants;
    }
}
