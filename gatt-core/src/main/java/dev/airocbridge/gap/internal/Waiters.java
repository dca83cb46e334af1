package dev.airocbridge.gap.internal;

import dev.airocbridge.hci.time.Pending;
import java.util.ArrayDeque;
import java.util.Queue;

/** The callers that wait for the controller to reach a wanted state. */
final class Waiters {
    private final Queue<Pending<Void>> waiting = new ArrayDeque<>();

    void add(Pending<Void> result) {
        waiting.add(result);
    }

    boolean isEmpty() {
        return waiting.isEmpty();
    }

    void complete() {
        while (!waiting.isEmpty()) {
            waiting.remove().complete(null);
        }
    }

    void fail(Throwable failure) {
        while (!waiting.isEmpty()) {
            waiting.remove().completeExceptionally(failure);
        }
    }
}
