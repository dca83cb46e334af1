package dev.airocbridge.gap.internal;

import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.DisconnectReason;
import dev.airocbridge.gap.DisconnectedException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.internal.EventLoop;
import org.slf4j.LoggerFactory;

/** Counts the links that failed to establish during one call to connect. Loop only. */
public final class LostLinks {
    private static final String CAUSES = "The peer is heard but does not answer: it may be at the edge of range, be"
            + " busy with another central, or accept only devices that it knows. Strong Wi-Fi nearby or an inexact"
            + " crystal on either board does the same.";

    /** Fewer losses are ordinary however long they take, so the retry time does not apply to them. */
    private static final int FEWEST_LOSSES = 3;

    private final Address peer;
    private final ConnectOptions options;
    private int count;
    private long firstLoss;

    public LostLinks(Address peer, ConnectOptions options) {
        this.peer = peer;
        this.options = options;
    }

    /** Counts one such link, and says whether another attempt is allowed. */
    boolean add(long now) {
        if (++count == 1) {
            firstLoss = now;
        }
        boolean outOfTime = count >= FEWEST_LOSSES
                && options.retryTime()
                        .filter(time -> now - firstLoss >= time.toNanos())
                        .isPresent();
        return count < options.attempts() && !outOfTime;
    }

    void announceRetry(EventLoop loop) {
        int attempt = count + 1;
        LoggerFactory.getLogger(Gap.class)
                .info("the link to {} failed to establish; attempt {} of {}", peer, attempt, options.attempts());
        loop.guard(() -> options.retryListener().accept(attempt));
    }

    DisconnectedException tooMany() {
        return new DisconnectedException("no connection to " + peer, DisconnectReason.FAIL_ESTABLISH, describe());
    }

    /** What to tell a caller whose time is up: these losses if there were any, or else the usual advice. */
    public String explain(String usualAdvice) {
        return count == 0 ? usualAdvice : describe();
    }

    private String describe() {
        return (count == 1 ? "1 attempt" : count + " attempts") + " made a link that failed to establish. " + CAUSES;
    }
}
