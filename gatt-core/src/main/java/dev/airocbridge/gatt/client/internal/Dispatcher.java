package dev.airocbridge.gatt.client.internal;

import dev.airocbridge.att.AttMetric;
import dev.airocbridge.att.Value;
import dev.airocbridge.att.internal.Bearer;
import dev.airocbridge.att.internal.Bearers;
import dev.airocbridge.att.internal.ClientHandler;
import dev.airocbridge.gatt.client.IndicationListener;
import dev.airocbridge.hci.metrics.internal.Counters;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.security.internal.link.LinkSecurity;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.function.IntPredicate;
import java.util.stream.Stream;

/**
 * Hands each received value to its listeners. This is the receive hot path: two array look-ups, no lock and no
 * allocation. Any thread may add or remove a listener, which copies the part of the table that changes.
 */
final class Dispatcher implements ClientHandler {
    /** No attribute has this handle, so its place in the table holds the listeners for all handles. */
    static final int EVERY_HANDLE = 0;

    private static final int PAGE = 256;
    private static final ValueListener[] NOBODY = {};

    private final Bearers bearers;
    private final LinkSecurity security;
    private final EventLoop loop;
    private final Counters<AttMetric> counters;
    private final IntPredicate takenByStack;
    private final IntConsumer onUnheard;

    /** The listeners, indexed by the handle's high byte and then its low byte. */
    private volatile ValueListener[][][] table = new ValueListener[PAGE][][];

    private boolean warnedOfInsecureValue;

    Dispatcher(Bearers bearers, LinkSecurity security, IntPredicate takenByStack, IntConsumer onUnheard) {
        this.bearers = bearers;
        this.security = security;
        this.loop = bearers.loop();
        this.counters = bearers.settings().counters();
        this.takenByStack = takenByStack;
        this.onUnheard = onUnheard;
        ValueListener[][] empty = new ValueListener[PAGE][];
        Arrays.fill(empty, NOBODY);
        Arrays.fill(table, empty);
    }

    synchronized Registration add(int handle, ValueListener valueListener) {
        replace(handle, Stream.concat(Arrays.stream(at(handle)), Stream.of(valueListener)));
        return () -> remove(handle, valueListener);
    }

    private synchronized void remove(int handle, ValueListener valueListener) {
        replace(handle, Arrays.stream(at(handle)).filter(each -> !each.equals(valueListener)));
    }

    private void replace(int handle, Stream<ValueListener> valueListeners) {
        ValueListener[][][] copy = table.clone();
        copy[handle / PAGE] = copy[handle / PAGE].clone();
        copy[handle / PAGE][handle % PAGE] = valueListeners.toArray(ValueListener[]::new);
        table = copy;
    }

    private ValueListener[] at(int handle) {
        return table[handle >>> 8][handle & 0xFF];
    }

    private ValueListener[] subscribersOf(int handle) {
        return handle == EVERY_HANDLE ? NOBODY : at(handle);
    }

    @Override
    public void onNotification(Value value) {
        ValueListener[] own = subscribersOf(value.handle());
        ValueListener[] general = at(EVERY_HANDLE);
        boolean withheld = false;
        for (ValueListener valueListener : own) {
            withheld |= !deliver(valueListener, value);
        }
        for (ValueListener valueListener : general) {
            withheld |= !deliver(valueListener, value);
        }
        if (withheld) {
            countInsecureValue();
        }
        if (own.length + general.length == 0) {
            countUnheard(value);
        }
    }

    private void countUnheard(Value value) {
        counters.increment(AttMetric.VALUES_UNHEARD);
        onUnheard.accept(value.handle());
    }

    private boolean isSecureEnough(ValueListener valueListener) {
        return !valueListener.required.encrypted() || security.level().satisfies(valueListener.required);
    }

    private void countInsecureValue() {
        counters.increment(AttMetric.VALUES_INSECURE);
        if (!warnedOfInsecureValue) {
            warnedOfInsecureValue = true;
            bearers.warn(
                    "it sent a value while the link was below the security that a listener requires. Such values are dropped.");
        }
    }

    /** False if the value is withheld, because the link is below the listener's level. */
    private boolean deliver(ValueListener valueListener, Value value) {
        if (!isSecureEnough(valueListener)) {
            return false;
        }
        try {
            if (!valueListener.stopped) {
                valueListener.listener.accept(value);
            }
        } catch (RuntimeException | Error e) {
            loop.callbackFailed(e);
        }
        return true;
    }

    @Override
    public void onIndication(Bearer bearer, Value value) {
        ValueListener[] own = subscribersOf(value.handle());
        ValueListener[] general = at(EVERY_HANDLE);
        if (!takenByStack.test(value.handle()) && own.length + general.length == 0) {
            countUnheard(value);
        }
        AtomicInteger unconfirmed = new AtomicInteger(1);
        boolean withheld = false;
        for (ValueListener valueListener : own) {
            IndicationListener listener = valueListener.confirming;
            if (listener == null || valueListener.stopped || !isSecureEnough(valueListener)) {
                withheld |= !deliver(valueListener, value);
            } else {
                unconfirmed.incrementAndGet();
                ask(valueListener, listener, value, () -> {
                    if (unconfirmed.decrementAndGet() == 0) {
                        loop.execute(bearer::confirm);
                    }
                });
            }
        }
        for (ValueListener valueListener : general) {
            withheld |= !deliver(valueListener, value);
        }
        if (withheld) {
            countInsecureValue();
        }
        if (unconfirmed.decrementAndGet() == 0) {
            bearer.confirm();
        }
    }

    /**
     * Hands an indication to a listener that confirms it by itself. Only its first confirmation counts, so that a
     * repeated one cannot confirm the next indication.
     */
    private void ask(ValueListener valueListener, IndicationListener listener, Value value, Runnable onConfirmed) {
        Runnable confirm = new Runnable() {
            @Override
            public void run() {
                if (valueListener.owed.remove(this)) {
                    onConfirmed.run();
                }
            }
        };
        valueListener.owed.add(confirm);
        try {
            listener.onIndication(value, confirm);
        } catch (RuntimeException | Error e) {
            confirm.run();
            loop.callbackFailed(e);
        }
    }
}
