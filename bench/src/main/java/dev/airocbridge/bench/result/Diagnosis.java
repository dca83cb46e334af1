package dev.airocbridge.bench.result;

import dev.airocbridge.bench.model.Ceilings;
import dev.airocbridge.bench.model.Figures;
import dev.airocbridge.bench.model.LimitModel;
import dev.airocbridge.bench.model.Line;
import dev.airocbridge.bench.model.Link;
import dev.airocbridge.bench.model.Route;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Why a stream was no faster.
 *
 * @param reason the measurements that show it
 * @param advice what to change, the most useful first
 * @param otherCause a cause that the evidence fits as well, if it leaves the verdict undecided
 */
public record Diagnosis(
        Cause cause,
        String reason,
        List<String> advice,
        @Nullable Cause otherCause) {
    private static final double LEAST_PACE_ERROR = 0.01;
    private static final double MOST_PACE_ERROR = 0.09;

    public Diagnosis(Cause cause, String reason, List<String> advice) {
        this(cause, reason, advice, null);
    }

    /** Diagnoses a stream between two boards that both have this line, and that refuse nothing. */
    public static Diagnosis of(Link link, Line line, double kbps, double seconds, Load load) {
        Route route = Route.between(link, line);
        return of(
                route, LimitModel.ceilings(route), kbps, seconds, load, EnumSet.range(Choice.BAUD, Choice.LE_BUFFERS));
    }

    /** Judges a goodput that was measured over so many seconds. With two streams, it and the ceilings are their sums. */
    public static Diagnosis of(
            Route route, Ceilings ceilings, double kbps, double seconds, Load load, Set<Choice> choices) {
        Finding finding = new Evidence(route, ceilings, kbps, seconds, load).find();
        List<String> advice = new Advice(route, ceilings.together(), kbps, load, choices).after(finding);
        return new Diagnosis(finding.cause(), finding.reason(), advice, finding.other());
    }

    /**
     * The diagnosis of a paced stream. If it kept its rate, nothing else held it back.
     *
     * @param eventShare a connection event's share of the measured time, by which the goodput may be off
     */
    public Diagnosis paced(double askedKbps, double kbps, double eventShare, Load load) {
        if (load.gaps().endedInSilence()) {
            return this;
        }
        return kbps >= (1 - Math.min(MOST_PACE_ERROR, LEAST_PACE_ERROR + eventShare)) * askedKbps
                ? new Diagnosis(
                        Cause.RATE,
                        "The link carried the " + Figures.kbps(askedKbps) + " that it was given.",
                        List.of())
                : new Diagnosis(
                        cause,
                        "The link fell behind the " + Figures.kbps(askedKbps) + " asked for. " + reason,
                        advice,
                        otherCause);
    }

    /** The cause or causes in words, for use after "limited by". */
    public String phrase() {
        return cause.phrase() + (otherCause == null ? "" : " or " + otherCause.phrase());
    }

    public boolean mayBe(Cause suspect) {
        return cause == suspect || otherCause == suspect;
    }
}
