package dev.airocbridge.gatt.client.internal;

import dev.airocbridge.att.AttMetric;
import dev.airocbridge.att.Value;
import dev.airocbridge.att.internal.Bearer;
import dev.airocbridge.att.internal.ClientHandler;
import dev.airocbridge.gatt.client.IndicationListener;
import dev.airocbridge.hci.metrics.internal.Counters;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.internal.EventLoop;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntPredicate;
import java.util.stream.Stream;

/**
 * Hands each received value to its listeners. This is the receive hot path: two array look-ups, no lock and no
 * allocation. Any thread may add or remove a listener, which copies the part of the table that changes.
 */
final class Dispatcher implements ClientHandler {
    /** No attribute has this handle, so its slot holds those who listen to all. */
    static final int EVERY_HANDLE = 0;

    private static final int PAGE = 256;
    private static final ValueListener[] NOBODY = {};

    private final EventLoop loop;
    private final Counters<AttMetric> counters;
    private final IntPredicate takenByStack;

    /** By the high byte of the handle, then the low. */
    private volatile ValueListener[][][] table = new ValueListener[PAGE][][];

    Dispatcher(EventLoop loop, Counters<AttMetric> counters, IntPredicate takenByStack) {
        this.loop = loop;
        this.counters = counters;
        this.takenByStack = takenByStack;
        ValueListener[][] empty = new ValueListener[PAGE][];
        Arrays.fill(empty, NOBODY);
        Arrays.fill(table, empty);
    }

    synchronized Registration add(int handle, ValueListener receiver) {
        replace(handle, Stream.concat(Arrays.stream(at(handle)), Stream.of(receiver)));
        return () -> remove(handle, receiver);
    }

    private synchronized void remove(int handle, ValueListener receiver) {
        replace(handle, Arrays.stream(at(handle)).filter(each -> !each.equals(receiver)));
    }

    private void replace(int handle, Stream<ValueListener> receivers) {
        ValueListener[][][] copy = table.clone();
        copy[handle / PAGE] = copy[handle / PAGE].clone();
        copy[handle / PAGE][handle % PAGE] = receivers.toArray(ValueListener[]::new);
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
        for (ValueListener receiver : own) {
            deliver(receiver, value);
        }
        for (ValueListener receiver : general) {
            deliver(receiver, value);
        }
        if (own.length + general.length == 0) {
            counters.increment(AttMetric.VALUES_UNHEARD);
        }
    }

    private void deliver(ValueListener receiver, Value value) {
        try {
            if (!receiver.stopped) {
                receiver.listener.accept(value);
            }
        } catch (RuntimeException | Error e) {
            loop.callbackFailed(e);
        }
    }

    @Override
    public void onIndication(Bearer bearer, Value value) {
        ValueListener[] own = subscribersOf(value.handle());
        ValueListener[] general = at(EVERY_HANDLE);
        if (!takenByStack.test(value.handle()) && own.length + general.length == 0) {
            counters.increment(AttMetric.VALUES_UNHEARD);
        }
        AtomicInteger unconfirmed = new AtomicInteger(1);
        for (ValueListener receiver : own) {
            IndicationListener listener = receiver.confirming;
            if (listener == null || receiver.stopped) {
                deliver(receiver, value);
            } else {
                unconfirmed.incrementAndGet();
                ask(receiver, listener, value, () -> {
                    if (unconfirmed.decrementAndGet() == 0) {
                        loop.execute(bearer::confirm);
                    }
                });
            }
        }
        for (ValueListener receiver : general) {
            deliver(receiver, value);
        }
        if (unconfirmed.decrementAndGet() == 0) {
            bearer.confirm();
        }
    }

    /** A confirmation counts once, so that a repeated one cannot confirm the next indication. */
    private void ask(ValueListener receiver, IndicationListener listener, Value value, Runnable onConfirmed) {
        Runnable confirm = new Runnable() {
            @Override
            public void run() {
                if (receiver.owed.remove(this)) {
                    onConfirmed.run();
                }
            }
        };
        receiver.owed.add(confirm);
        try {
            listener.onIndication(value, confirm);
        } catch (RuntimeException | Error e) {
            confirm.run();
            loop.callbackFailed(e);
        }
    }
}
