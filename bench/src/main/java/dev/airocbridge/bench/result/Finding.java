package dev.airocbridge.bench.result;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A cause and the evidence for it.
 *
 * @param other a second cause that the evidence fits as well
 * @param remedies what may mend a fault; empty if there is none, and the stream is at its ceiling
 */
record Finding(Cause cause, @Nullable Cause other, String reason, List<String> remedies) {
    static Finding ceiling(Cause cause, String reason) {
        return new Finding(cause, null, reason, List.of());
    }

    static Finding fault(Cause cause, String reason, String remedy) {
        return new Finding(cause, null, reason, List.of(remedy));
    }

    /** A finding that names both causes, with {@code doubt} as a reason that covers both. */
    Finding or(Finding second, String doubt) {
        return with(second, doubt + " This run cannot tell them apart.");
    }

    /** Both were seen. */
    Finding and(Finding second) {
        return with(second, reason + " " + second.reason + " This run cannot tell which of the two cost more.");
    }

    private Finding with(Finding second, String reasonForBoth) {
        return new Finding(
                cause,
                second.cause,
                reasonForBoth,
                List.of(remedies, second.remedies).stream()
                        .flatMap(List::stream)
                        .toList());
    }
}
