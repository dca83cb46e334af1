package dev.airocbridge.gatt.client.internal;

import dev.airocbridge.att.Value;
import dev.airocbridge.gatt.client.IndicationListener;
import dev.airocbridge.security.AuthRequirement;
import dev.airocbridge.security.SecurityLevel;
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

    /** It hears nothing while the link is below this level. */
    final SecurityLevel required;

    volatile boolean stopped;

    private ValueListener(
            AuthRequirement auth, Consumer<? super Value> listener, @Nullable IndicationListener confirming) {
        this.required = auth.level();
        this.listener = listener;
        this.confirming = confirming;
    }

    static ValueListener automatic(AuthRequirement auth, Consumer<? super Value> listener) {
        return new ValueListener(auth, listener, null);
    }

    static ValueListener manual(AuthRequirement auth, IndicationListener listener) {
        return new ValueListener(auth, value -> listener.onIndication(value, () -> {}), listener);
    }

    /** Stops the listener and confirms its outstanding indications, or the peer would time out. Any thread. */
    void stop() {
        stopped = true;
        owed.forEach(Runnable::run);
    }
}
