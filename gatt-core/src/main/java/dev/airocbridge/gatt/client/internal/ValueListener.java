package dev.airocbridge.gatt.client.internal;

import dev.airocbridge.att.Value;
import dev.airocbridge.gatt.client.IndicationListener;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An application's listener for values. */
final class ValueListener {
    final Consumer<? super Value> listener;
    final @Nullable IndicationListener confirming;

    /** The confirmations that it has yet to give: at most one for each bearer. */
    final Set<Runnable> owed = ConcurrentHashMap.newKeySet();

    volatile boolean stopped;

    private ValueListener(Consumer<? super Value> listener, @Nullable IndicationListener confirming) {
        this.listener = listener;
        this.confirming = confirming;
    }

    static ValueListener automatic(Consumer<? super Value> listener) {
        return new ValueListener(listener, null);
    }

    static ValueListener manual(IndicationListener listener) {
        return new ValueListener(value -> listener.onIndication(value, () -> {}), listener);
    }

    /** Confirms what is owed, or the peer would time out. Any thread. */
    void stop() {
        stopped = true;
        owed.forEach(Runnable::run);
    }
}
