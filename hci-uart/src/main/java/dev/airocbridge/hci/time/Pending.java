package dev.airocbridge.hci.time;

import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.time.internal.TimeSource;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The result of work that has already started. Safe for any thread.
 *
 * <p>Dependent stages run on the stack's thread, and must not wait. Waiting for an unfinished result there would stall
 * the stack, so it throws {@link IllegalStateException} instead. On a {@link VirtualClock}, waiting runs the clock.
 */
public final class Pending<T extends @Nullable Object> extends CompletableFuture<T> {
    private final TimeSource time;

    public Pending(Timebase timebase) {
        this.time = TimeSource.of(timebase);
    }

    /** Waits for the result. A failure is thrown as it is, without a wrapper. */
    public T await() {
        try {
            return join();
        } catch (CompletionException e) {
            if (e.getCause() instanceof RuntimeException failure) {
                throw failure;
            }
            throw new BluetoothException(String.valueOf(e.getCause()), e.getCause());
        }
    }

    /** Like {@link #await()}, but throws {@link DeadlineException} when the time is up. The work goes on. */
    public T await(Duration timeout) {
        if (!awaitDone(timeout)) {
            throw new DeadlineException("no result within " + timeout.toMillis() + " ms");
        }
        return await();
    }

    /** Waits up to the timeout, and says whether the work has ended, well or badly. */
    public boolean awaitDone(Duration timeout) {
        return waitUntil(time.deadline(timeout));
    }

    /** {@link #thenApply}, keeping this type. */
    public <U extends @Nullable Object> Pending<U> map(Function<? super T, ? extends U> mapper) {
        return (Pending<U>) this.<U>thenApply(mapper);
    }

    /** {@link #thenCompose}, keeping this type. */
    public <U extends @Nullable Object> Pending<U> then(Function<? super T, ? extends CompletableFuture<U>> next) {
        return (Pending<U>) this.<U>thenCompose(next);
    }

    @Override
    public <U> Pending<U> newIncompleteFuture() {
        return new Pending<>(time);
    }

    @Override
    public T join() {
        waitUntil(TimeSource.NEVER);
        return super.join();
    }

    @Override
    public T get() throws InterruptedException, ExecutionException {
        if (time.isVirtual() || !time.mayWait()) {
            waitUntil(TimeSource.NEVER);
        }
        return super.get();
    }

    @Override
    public T get(long timeout, TimeUnit unit) throws InterruptedException, ExecutionException, TimeoutException {
        if ((time.isVirtual() || !time.mayWait()) && !awaitDone(Duration.ofNanos(unit.toNanos(timeout)))) {
            throw new TimeoutException();
        }
        return super.get(timeout, unit);
    }

    private boolean waitUntil(long deadline) {
        if (isDone()) {
            return true;
        }
        // Callers poll long-lived results, so the wake-up stage must not outlive this wait.
        CompletableFuture<Object> gaveUp = new CompletableFuture<>();
        Thread waiter = Thread.currentThread();
        CompletableFuture.anyOf(this, gaveUp).whenComplete((value, failure) -> LockSupport.unpark(waiter));
        try {
            return time.waitUntil(this::isDone, deadline);
        } finally {
            gaveUp.complete(this);
        }
    }
}
