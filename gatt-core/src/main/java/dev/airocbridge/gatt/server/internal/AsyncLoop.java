package dev.airocbridge.gatt.server.internal;

import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import java.util.Iterator;
import java.util.function.Function;

/** A loop whose steps may have to wait for the application. Steps that do not wait do not deepen the call stack. */
final class AsyncLoop {
    private AsyncLoop() {}

    /** Takes the items in turn, until a step gives false or fails. */
    static <T> Pending<Boolean> over(EventLoop loop, Iterable<T> items, Function<T, Pending<Boolean>> step) {
        return resume(loop, items.iterator(), step);
    }

    private static <T> Pending<Boolean> resume(EventLoop loop, Iterator<T> items, Function<T, Pending<Boolean>> step) {
        while (items.hasNext()) {
            Pending<Boolean> goOn = step.apply(items.next());
            if (!goOn.isDone()) {
                return goOn.then(more -> more ? resume(loop, items, step) : goOn);
            }
            if (goOn.isCompletedExceptionally() || !goOn.join()) {
                return goOn;
            }
        }
        return loop.completed(true);
    }
}
