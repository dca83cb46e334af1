package dev.airocbridge.gatt.client.internal;

import dev.airocbridge.att.Value;
import dev.airocbridge.gatt.client.IndicationListener;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An application's listener for values. */
final class Receiver {
    final Consumer<? super Value> listener;
    final @Nullable IndicationListener confirming;

    /** The confirmations that it has yet to give: at most one for each bearer. */
    final Set<Runnable> owed = ConcurrentHashMap.newKeySet();

    volatile boolean stopped;

    private Receiver(Consumer<? super Value> listener, @Nullable IndicationListener confirming) {
        this.listener = listener;
        this.confirming = confirming;
    }

    static Receiver automatic(Consumer<? super Value> listener) {
        return new Receiver(listener, null);
    }

    static Receiver manual(IndicationListener listener) {
        return new Receiver(value -> listener.onIndication(value, () -> {}), listener);
    }

    /** Confirms what is owed, or the peer would time out. Any thread. */
    void stop() {
        stopped = true;
        owed.forEach(Runnable::run);
    }
}
