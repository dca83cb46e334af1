package dev.airocbridge.gap.internal.radio;

import dev.airocbridge.hci.time.Pending;
import java.util.ArrayDeque;
import java.util.Queue;

/** The callers that wait for the controller to reach a wanted state. */
public final class Waiters {
    private final Queue<Pending<Void>> waiting = new ArrayDeque<>();

    public void add(Pending<Void> result) {
        waiting.add(result);
    }

    public boolean isEmpty() {
        return waiting.isEmpty();
    }

    public void complete() {
        while (!waiting.isEmpty()) {
            waiting.remove().complete(null);
        }
    }

    public void fail(Throwable failure) {
        while (!waiting.isEmpty()) {
            waiting.remove().completeExceptionally(failure);
        }
    }
}
