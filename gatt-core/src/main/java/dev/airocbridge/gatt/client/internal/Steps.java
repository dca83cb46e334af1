package dev.airocbridge.gatt.client.internal;

import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import java.util.Iterator;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Loops and error handling for procedures that take several round trips. */
final class Steps {
    private Steps() {}

    static Pending<Void> done(EventLoop loop) {
        Pending<Void> result = loop.newPending();
        result.complete(null);
        return result;
    }

    /** An asynchronous while loop. The call stack does not grow with the number of steps. */
    static Pending<Void> repeat(EventLoop loop, BooleanSupplier condition, Supplier<Pending<?>> step) {
        Pending<Void> result = loop.newPending();
        resume(condition, step, result);
        return result;
    }

    private static void resume(BooleanSupplier condition, Supplier<Pending<?>> step, Pending<Void> result) {
        try {
            while (condition.getAsBoolean()) {
                Pending<?> running = step.get();
                if (!running.isDone() || running.isCompletedExceptionally()) {
                    running.whenComplete((value, failure) -> {
                        if (failure == null) {
                            resume(condition, step, result);
                        } else {
                            result.completeExceptionally(EventLoop.unwrap(failure));
                        }
                    });
                    return;
                }
            }
            result.complete(null);
        } catch (RuntimeException e) {
            result.completeExceptionally(e);
        }
    }

    static <E> Pending<Void> forEach(EventLoop loop, List<E> items, Function<E, Pending<?>> step) {
        Iterator<E> remaining = items.iterator();
        return repeat(loop, remaining::hasNext, () -> step.apply(remaining.next()));
    }

    /** An asynchronous catch block: if the work fails, the handler's result takes its place. */
    static <T extends @Nullable Object> Pending<T> recover(
            EventLoop loop, Pending<T> work, Function<Throwable, Pending<T>> handler) {
        Pending<T> result = loop.newPending();
        EventLoop.forward((Pending<T>) work.exceptionallyCompose(e -> handler.apply(EventLoop.unwrap(e))), result);
        return result;
    }

    /** Takes the fallback if the work fails with a status that is expected. */
    static <T> Pending<T> orElse(EventLoop loop, Pending<T> work, Predicate<GattStatus> expected, T fallback) {
        return recover(loop, work, e -> failedWith(e, expected) ? loop.completed(fallback) : loop.failed(e));
    }

    static boolean failedWith(@Nullable Throwable failure, Predicate<GattStatus> test) {
        return failure != null && EventLoop.unwrap(failure) instanceof GattException e && test.test(e.status());
    }

    static boolean isOutOfSync(@Nullable Throwable failure) {
        return failedWith(failure, GattStatus.DATABASE_OUT_OF_SYNC::equals);
    }

    /** Whether the peer wants a more secure link, or a client that it trusts. */
    static boolean isSecurityError(GattStatus status) {
        return status.equals(GattStatus.INSUFFICIENT_AUTHENTICATION)
                || status.equals(GattStatus.INSUFFICIENT_ENCRYPTION)
                || status.equals(GattStatus.ENCRYPTION_KEY_SIZE_TOO_SHORT)
                || status.equals(GattStatus.INSUFFICIENT_AUTHORIZATION);
    }

    /** A malformed answer, or a refusal that neither security nor a new discovery would cure. */
    static boolean isPeerFault(GattStatus status) {
        return status.equals(GattStatus.BAD_RESPONSE) || (isRefusal(status) && !isSecurityError(status));
    }

    /** The peer's "no" to this one request, as opposed to a lost bearer or a changed database. */
    static boolean isRefusal(GattStatus status) {
        return status.isAttError() && !status.equals(GattStatus.DATABASE_OUT_OF_SYNC);
    }
}
