package dev.airocbridge.hci.time.internal;

import dev.airocbridge.hci.time.Pending;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The one thread, real or simulated, that owns a stack's protocol state.
 *
 * <p>After {@link #close()} timers no longer fire, but tasks still run, one at a time on the caller's thread. They find
 * their layer closed and fail their futures, so that nobody waits for ever.
 */
public abstract class EventLoop implements Executor, AutoCloseable {
    private final TimeSource time;
    private final AtomicLong callbackFailures = new AtomicLong();
    volatile BooleanSupplier poller = () -> false;

    EventLoop(TimeSource time) {
        this.time = time;
    }

    /** Queues a task, from any thread. Tasks run in order, and never inside the call while the loop is open. */
    @Override
    public abstract void execute(Runnable task);

    public abstract Timer newTimer(Runnable task);

    /** Makes the loop call its poller. Any thread; allocates nothing. */
    public abstract void wake();

    /**
     * Like {@link #wake()}, for a caller that expects to call again at once. The poller may run half a millisecond
     * later, and so serve many calls for the price of one wake-up.
     */
    public void wakeSoon() {
        wake();
    }

    /** Ends the loop once the queued tasks have run. It does not wait. */
    @Override
    public abstract void close();

    /** The poller runs after each {@link #wake()}, and again for as long as it returns true. */
    public final void setPoller(BooleanSupplier poller) {
        this.poller = poller;
        wake();
    }

    public final TimeSource time() {
        return time;
    }

    public final long nanoTime() {
        return time.nanoTime();
    }

    public final <T extends @Nullable Object> Pending<T> newPending() {
        return new Pending<>(time);
    }

    public final <T extends @Nullable Object> Pending<T> completed(T value) {
        Pending<T> result = newPending();
        result.complete(value);
        return result;
    }

    public final <T extends @Nullable Object> Pending<T> failed(Throwable failure) {
        Pending<T> result = newPending();
        result.completeExceptionally(failure);
        return result;
    }

    /** Runs work on the loop that completes the result, now or later. If the work throws, the result fails. */
    public final <T extends @Nullable Object> Pending<T> submit(Consumer<Pending<T>> work) {
        Pending<T> result = newPending();
        execute(() -> {
            try {
                work.accept(result);
            } catch (RuntimeException e) {
                result.completeExceptionally(e);
            }
        });
        return result;
    }

    /**
     * Does work that may wait or take long on another thread. The result completes on the loop, also if the work
     * throws.
     */
    public final <T> Pending<T> offload(String threadName, Supplier<T> work) {
        Pending<T> result = newPending();
        time.background(threadName, () -> {
            try {
                T value = work.get();
                execute(() -> result.complete(value));
            } catch (RuntimeException | Error e) {
                execute(() -> result.completeExceptionally(e));
            }
        });
        return result;
    }

    /** Starts asynchronous work on the loop, and passes on its outcome. */
    public final <T extends @Nullable Object> Pending<T> call(Supplier<Pending<T>> work) {
        return submit(result -> forward(work.get(), result));
    }

    public static <T extends @Nullable Object> void forward(Pending<T> from, Pending<T> to) {
        from.whenComplete((value, failure) -> {
            if (failure == null) {
                to.complete(value);
            } else {
                to.completeExceptionally(unwrap(failure));
            }
        });
    }

    /** Takes off the wrapper that dependent stages put around a failure. */
    public static Throwable unwrap(Throwable failure) {
        Throwable cause = failure.getCause();
        return failure instanceof CompletionException && cause != null ? cause : failure;
    }

    /** Runs application code, so that its failure is counted and logged but stops nothing. */
    public final void guard(Runnable callback) {
        try {
            callback.run();
        } catch (RuntimeException | Error e) {
            callbackFailed(e);
        }
    }

    /**
     * Counts and logs a callback's failure, for paths that cannot afford {@link #guard}'s lambda. On a virtual clock an
     * error reaches the test.
     */
    public final void callbackFailed(Throwable failure) {
        if (time.isVirtual() && failure instanceof Error error) {
            throw error;
        }
        long count = callbackFailures.incrementAndGet();
        // A listener that throws on every value must not flood the log.
        if (Long.bitCount(count) == 1) {
            LoggerFactory.getLogger(EventLoop.class).warn("a callback threw (failure number {})", count, failure);
        }
    }

    public final long callbackFailures() {
        return callbackFailures.get();
    }
}
