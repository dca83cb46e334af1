package dev.airocbridge.bench.model;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;

/** Computes the ceilings of a stream, by simulating its packets with one part of the path or another made perfect. */
public final class LimitModel {
    private static final int AMPLE_BUFFERS = 64;
    private static final double NEARLY_ALL = 0.97;

    /**
     * A variant fits a measurement that is within {@code FITS} of it. No variant differs from the usual one by more
     * than {@code WIDEST_MISS}.
     */
    private static final double FITS = 0.09;

    private static final double WIDEST_MISS = 0.35;
    private static final double[] LATENCY_ERRORS = {1, 0.997, 1.003, 0.99, 1.01, 0.98, 1.02};
    private static final double[] SPEED_ERRORS = {0.995, 0.998, 1.002, 1.005};
    private static final double EVERY_STEP_UP_TO_MS = 30;
    private static final List<Double> LONGER_INTERVALS_MS = List.of(35.0, 40.0, 45.0, 50.0, 60.0, 75.0, 100.0);

    private LimitModel() {}

    /** The ceilings between two boards that both have this line. */
    public static Ceilings ceilings(Link link, Line line) {
        return ceilings(Route.between(link, line));
    }

    public static Ceilings ceilings(Route route) {
        return ceilings(route, Pipeline.of(route, Variant.usual(route)));
    }

    /**
     * The ceilings for a measured run. The measured goodputs settle what the model cannot know: which {@link Variant}
     * the run was, and how two streams shared their combined capacity.
     *
     * @param backKbps the goodput of the stream that flowed the other way; 0 if there was none
     */
    public static Ceilings ceilings(Route route, double kbps, double backKbps) {
        double measured = kbps + backKbps;
        Pipeline.Goodput all = Pipeline.of(route, Variant.usual(route));
        if (route.links() > 1) {
            all = fitSpread(route, measured, all);
        } else if (penalty(all, measured) > 1 - NEARLY_ALL
                && (miss(all, measured) < WIDEST_MISS || hasFewCredits(route))) {
            all = bestFit(simulations(route, Variant.of(route, LATENCY_ERRORS)), measured, all);
            if (route.line().h5() && NEARLY_ALL * measured > all.total()) {
                all = bestFit(otherEscapes(route), measured, all);
            }
        }
        if (route.hangsOnRemoteCredits() && penalty(all, measured) > 1 - NEARLY_ALL) {
            all = bestFit(remoteHabits(route), measured, all);
        }
        if (route.link().channel() != null && !route.to().isSeen() && NEARLY_ALL * measured > all.total()) {
            // The peer allows more than it was seen to grant.
            Pipeline.Goodput ample = Pipeline.of(withAmpleCredits(route), Variant.usual(route));
            all = ample.times(Math.min(1, measured / ample.total()));
        }
        if (route.back() != null && miss(all, measured) < FITS) {
            all = new Pipeline.Goodput(all.total() * kbps / measured, all.total() * backKbps / measured);
        }
        return ceilings(route, all);
    }

    /** With so few credits of either kind, one more or less in an event changes the goodput by more than {@code WIDEST_MISS}. */
    private static boolean hasFewCredits(Route route) {
        return route.hasFewChannelCredits()
                || (route.from().isSeen()
                        && route.from().aclCount() < 2 * route.from().creditBatch());
    }

    private static double miss(Pipeline.Goodput goodput, double measured) {
        return Math.abs(measured / goodput.total() - 1);
    }

    /** A ceiling below the goodput is plainly wrong, where one above it may only not have been reached. */
    private static double penalty(Pipeline.Goodput goodput, double measured) {
        return miss(goodput, measured) * (goodput.total() < measured ? 3 : 1);
    }

    private static List<Pipeline.Goodput> simulations(Route route, List<Variant> variants) {
        return variants.stream().map(variant -> Pipeline.of(route, variant)).toList();
    }

    /** How many bytes SLIP escapes depends on the data, which makes an H5 line slightly faster or slower than assumed. */
    private static List<Pipeline.Goodput> otherEscapes(Route route) {
        return DoubleStream.of(SPEED_ERRORS)
                .mapToObj(factor -> route.withLines(line -> line.withBaud((int) (factor * line.baud()))))
                .flatMap(other -> simulations(other, Variant.of(route, 1)).stream())
                .toList();
    }

    /** The goodputs of several links, by the spacing of their events. If the extremes both fill the path, the rest are not simulated. */
    private static List<Pipeline.Goodput> spreads(Route route) {
        List<Variant> spreads = Variant.spreads();
        List<Pipeline.Goodput> cases = new ArrayList<>(simulations(route, Variant.of(route, 1)));
        cases.add(Pipeline.of(route, spreads.get(0)));
        double even = cases.get(0).total();
        double air =
                briefly(route.withLines(line -> line.perfect(route.links()))).total();
        boolean full = total(route, cases.get(0)) >= NEARLY_ALL * Math.min(air, wireKbps(route));
        if (!full || route.back() != null || cases.stream().anyMatch(goodput -> miss(goodput, even) > 1 - NEARLY_ALL)) {
            cases.addAll(simulations(route, spreads.subList(1, spreads.size())));
        }
        return cases;
    }

    private static Pipeline.Goodput bestFit(List<Pipeline.Goodput> cases, double measured, Pipeline.Goodput usual) {
        return cases.stream()
                .filter(goodput ->
                        miss(goodput, measured) < FITS && penalty(goodput, measured) < penalty(usual, measured))
                .min(Comparator.comparingDouble(goodput -> penalty(goodput, measured)))
                .orElse(usual);
    }

    /**
     * HCI does not tell when each link has its events, and any goodput between those of the cases that are simulated is
     * as possible as they are.
     */
    private static Pipeline.Goodput fitSpread(Route route, double measured, Pipeline.Goodput usual) {
        if (penalty(usual, measured) <= 1 - NEARLY_ALL) {
            return usual;
        }
        List<Pipeline.Goodput> cases = spreads(route);
        DoubleSummaryStatistics range =
                cases.stream().mapToDouble(Pipeline.Goodput::total).summaryStatistics();
        boolean possible = (measured >= range.getMin() || route.hasFewChannelCredits())
                && measured <= (1 + WIDEST_MISS) * range.getMax();
        return possible ? usual.times(measured / usual.total()) : bestFit(cases, measured, usual);
    }

    /** The goodputs for a remote device that acts sooner or later, and as a receiver returns credits in various batches. */
    private static List<Pipeline.Goodput> remoteHabits(Route route) {
        List<Pipeline.Goodput> cases = new ArrayList<>();
        for (double share : route.to().isSeen() ? List.of(0.25) : List.of(0.0, 0.25, 0.5, 1.0)) {
            for (double ms : List.of(0.0, 0.5, 1.0, 2.0, 4.0, route.link().intervalMs())) {
                cases.add(briefly(
                        route.withChannels(channel -> channel.returning(share)).withRemoteLatency(ms)));
            }
        }
        return cases;
    }

    private static Route withAmpleCredits(Route route) {
        return route.withChannels(channel -> channel.withCredits(Channel.MOST));
    }

    /** A channel's credits bind if ample ones would give clearly more. The other ceilings are then those with ample ones. */
    private static Ceilings ceilings(Route route, Pipeline.Goodput all) {
        if (route.link().channel() == null) {
            return ceilingsOfThePath(route, all);
        }
        Route ample = withAmpleCredits(route);
        Pipeline.Goodput relieved = Pipeline.of(ample, Variant.usual(route));
        boolean binds = all.total() < NEARLY_ALL * relieved.total()
                && (route.hasFewChannelCredits()
                        || Pipeline.of(route, Variant.usual(route)).total() < NEARLY_ALL * relieved.total());
        Ceilings path = ceilingsOfThePath(ample, binds ? relieved : all);
        double together = Math.min(path.together(), all.forward());
        return path.withChannel(binds ? together : path.air(), together);
    }

    private static Ceilings ceilingsOfThePath(Route route, Pipeline.Goodput all) {
        Ceilings parts = ceilingsOfTheParts(route, all);
        return route.links() > 1 && route.fromCentral() ? parts.sharingBuffers() : parts;
    }

    private static Ceilings ceilingsOfTheParts(Route route, Pipeline.Goodput all) {
        Pipeline.Goodput air =
                briefly(route.withLines(line -> line.withWholePackets().perfect(route.links())));
        double wire = wireKbps(route);
        double together = Math.min(wire, all.forward());
        // A stream that is held back leaves its share of the air to the other, and that share must count only once.
        double mostOnAir = Math.max(together, Math.min(air.forward(), air.total() - all.back()));
        boolean buffersCount = route.from().isSeen() && !route.link().mode().isRoundTrip();
        if (all.total() < NEARLY_ALL * air.total()) {
            Pipeline.Goodput buffersAlone = briefly(route.withLines(Line::withoutUart));
            if (!route.from().isSeen() || linesBind(route, all.total(), buffersAlone.total(), air.total())) {
                double credits = buffersCount ? Math.max(together, buffersAlone.forward()) : Double.POSITIVE_INFINITY;
                return new Ceilings(mostOnAir, together, credits, together, wire);
            }
            buffersCount = true;
        }
        return new Ceilings(mostOnAir, wire, buffersCount ? together : Double.POSITIVE_INFINITY, together, wire);
    }

    /** Whether more buffers would gain next to nothing, or less than faster lines would. */
    private static boolean linesBind(Route route, double together, double buffersAlone, double air) {
        double linesAlone = briefly(route.withLines(
                        line -> line.withWholePackets().withAclCount(Math.max(line.aclCount(), AMPLE_BUFFERS))))
                .total();
        return linesAlone < NEARLY_ALL * air && (together >= NEARLY_ALL * linesAlone || buffersAlone > linesAlone);
    }

    /** Each link's two lines bound that link, and the central's line bounds their sum. */
    private static double wireKbps(Route route) {
        double each =
                route.each().stream().mapToDouble(LimitModel::wireKbpsOfOne).sum();
        double central = route.each().stream()
                .map(one -> one.fromCentral()
                        ? new Route(one.link(), one.from(), Line.UNSEEN, null, true)
                        : new Route(one.link(), one.from().withoutUart(), one.to(), null, false))
                .mapToDouble(LimitModel::wireKbpsOfOne)
                .max()
                .orElseThrow();
        return route.links() == 1 ? each : Math.min(each, central);
    }

    private static double wireKbpsOfOne(Route route) {
        Traffic traffic = Traffic.of(route.link(), route.from());
        return traffic.kbps(traffic.lineMicros(route.from(), route.to()));
    }

    private static Pipeline.Goodput briefly(Route route) {
        return Pipeline.of(route, Variant.BRIEF);
    }

    /** A quick estimate of the goodput in kbit/s, added to that of any stream that flows the other way. */
    public static double estimate(Route route) {
        return total(route, briefly(route));
    }

    /** A slower and more careful {@link #estimate}: the range of goodputs over the model's variants. */
    public static DoubleSummaryStatistics forecast(Route route) {
        // Two streams that share H5's window can settle at quite another goodput if the latency is slightly different.
        boolean turnsOnLatency = route.line().h5Window() == 1
                || (route.line().h5() && route.back() != null)
                || route.link().mode().isRoundTrip();
        List<Variant> variants = turnsOnLatency ? Variant.of(route, 0.99, 1.01) : Variant.of(route, 1);
        return (route.links() > 1 ? spreads(route) : simulations(route, variants))
                .stream().mapToDouble(goodput -> total(route, goodput)).summaryStatistics();
    }

    private static double total(Route route, Pipeline.Goodput all) {
        return Math.min(all.forward(), wireKbps(route))
                + (route.back() == null ? 0 : Math.min(all.back(), wireKbps(route.reversed())));
    }

    /** Like {@link #bestIntervals(Route)}, between two boards that both have this line. */
    public static List<Double> bestIntervals(Link link, Line line) {
        return bestIntervals(Route.between(link, line));
    }

    /** Connection intervals up to 100 ms, sorted by expected goodput, best first. In a tie the shorter comes first. */
    public static List<Double> bestIntervals(Route route) {
        DoubleUnaryOperator promise = ms -> estimate(route.withLinks(link -> link.withInterval(ms)));
        Map<Double, Double> kbps = new TreeMap<>();
        DoubleStream.concat(
                        DoubleStream.iterate(
                                Settings.MIN_INTERVAL_MS,
                                ms -> ms <= EVERY_STEP_UP_TO_MS,
                                ms -> ms + Settings.INTERVAL_STEP_MS),
                        LONGER_INTERVALS_MS.stream().mapToDouble(Double::doubleValue))
                .forEach(ms -> kbps.put(ms, Math.rint(promise.applyAsDouble(ms) * 100)));
        return kbps.keySet().stream()
                .sorted(Comparator.<Double, Double>comparing(kbps::get).reversed())
                .toList();
    }
}
