package dev.airocbridge.bench.result;

import dev.airocbridge.bench.model.Ceilings;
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

    /** The cause or causes in words, for use after "limited by". */
    public String phrase() {
        return cause.phrase() + (otherCause == null ? "" : " or " + otherCause.phrase());
    }

    public boolean mayBe(Cause suspect) {
        return cause == suspect || otherCause == suspect;
    }
}
