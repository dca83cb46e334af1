package dev.airocbridge.hci.time;

import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The step that a derived {@link Pending} is waiting for, so that cancelling can reach it. Safe for any thread. */
final class Upstream {
    private @Nullable Pending<?> awaited;
    private boolean abandoned;

    Upstream(CompletableFuture<?> first) {
        moveTo(first);
    }

    /** Waits for another step from now on. Returns false if the derived result has been given up meanwhile. */
    synchronized boolean moveTo(CompletableFuture<?> step) {
        leave();
        if (step instanceof Pending<?> pending && !pending.isDone()) {
            pending.followers.incrementAndGet();
            awaited = pending;
        }
        return !abandoned;
    }

    synchronized @Nullable Pending<?> awaited() {
        return awaited;
    }

    /** Stops following the step. Returns it if it is unfinished and this was its last follower. */
    synchronized @Nullable Pending<?> leave() {
        Pending<?> step = awaited;
        awaited = null;
        return step != null && step.followers.decrementAndGet() == 0 && !step.isDone() ? step : null;
    }

    /** Gives the derived result up, and returns the step that should be cancelled, if any. */
    synchronized @Nullable Pending<?> abandon() {
        abandoned = true;
        return leave();
    }
}
