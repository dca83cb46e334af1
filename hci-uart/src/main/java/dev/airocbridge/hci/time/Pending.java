package dev.airocbridge.hci.time;

import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.time.internal.Simulation;
import dev.airocbridge.hci.time.internal.TimeSource;
import dev.airocbridge.hci.time.internal.Timer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The result of work that has already started. Safe for any thread.
 *
 * <p>A dependent stage runs on the thread that ends the result, which for the stack's results is the stack's thread. If
 * the result has ended already, the stage runs at once on the thread that adds it. So a stage must not wait, and must
 * not count on either thread. On the stack's thread, waiting for an unfinished result would stall the stack, so it
 * throws {@link IllegalStateException} instead.
 *
 * <p>On a {@link VirtualClock}, waiting runs the clock. A plain {@link CompletableFuture} knows neither the clock nor
 * the stack's thread, and would hang, so combine results with {@link #all}, {@link #allOf} or {@link #anyOf} of this
 * class. The {@code Async} methods use other threads, and so do not suit a virtual clock.
 */
public final class Pending<T extends @Nullable Object> extends CompletableFuture<T> {
    private volatile TimeSource time;

    /** How many results of {@link #map}, {@link #then}, {@link #all} and {@link #view} still need this one. */
    final AtomicInteger followers = new AtomicInteger();

    /** For a result of {@link #map} or {@link #then}: the work that it is waiting for. */
    private volatile @Nullable Upstream upstream;

    private @Nullable Views<T> views;

    /** For a view: the group that will complete it. */
    private volatile @Nullable Views<T> viewOf;

    public Pending(Timebase timebase) {
        this.time = TimeSource.of(timebase);
    }

    /**
     * Completes with all the values, in the order given, or fails as soon as one of the results does, while the others
     * go on. Cancelling it cancels the work, as with {@link #map}.
     */
    public static <T extends @Nullable Object> Pending<List<T>> all(
            Collection<? extends CompletableFuture<? extends T>> results) {
        List<CompletableFuture<? extends T>> parts = List.copyOf(results);
        CompletableFuture<?>[] array = parts.toArray(CompletableFuture<?>[]::new);
        Pending<List<T>> all = new Pending<>(timeOf(array));
        List<Upstream> work = parts.stream().map(Upstream::new).toList();
        for (CompletableFuture<? extends T> part : parts) {
            part.whenComplete((value, failure) -> {
                if (failure != null) {
                    all.completeExceptionally(
                            failure instanceof CompletionException ? failure : new CompletionException(failure));
                }
            });
        }
        CompletableFuture.allOf(array).thenRun(() -> {
            List<T> values = new ArrayList<>();
            parts.forEach(part -> values.add(part.join()));
            all.complete(Collections.unmodifiableList(values));
        });
        all.whenComplete((values, failure) -> {
            boolean partFailed = failure instanceof CompletionException;
            work.forEach(partFailed ? Upstream::leave : Pending::abandon);
        });
        return all;
    }

    /** The values of these results, as {@link #all(Collection)} gives them. */
    @SafeVarargs
    @SuppressWarnings("varargs") // the array is only copied
    public static <T extends @Nullable Object> Pending<List<T>> all(CompletableFuture<? extends T>... results) {
        return all(List.of(results));
    }

    /** {@link CompletableFuture#allOf}, as a result that can be awaited wherever its parts can. */
    public static Pending<Void> allOf(CompletableFuture<?>... results) {
        return relay(CompletableFuture.allOf(results), timeOf(results));
    }

    /** {@link CompletableFuture#anyOf}, as a result that can be awaited wherever its parts can. */
    public static Pending<Object> anyOf(CompletableFuture<?>... results) {
        return relay(CompletableFuture.anyOf(results), timeOf(results));
    }

    private static TimeSource timeOf(CompletableFuture<?>[] results) {
        for (CompletableFuture<?> result : results) {
            if (result instanceof Pending<?> pending && pending.time.isVirtual()) {
                return pending.time;
            }
        }
        return TimeSource.of(Timebase.system());
    }

    private static <T extends @Nullable Object> Pending<T> relay(CompletableFuture<T> from, TimeSource time) {
        Pending<T> to = new Pending<>(time);
        from.whenComplete(to::end);
        return to;
    }

    /**
     * Waits for the result. A failure is thrown as it is, without a wrapper. Its stack trace starts with the frames of
     * this call, and goes on with those of the place where the work failed.
     */
    public T await() {
        waitUntil(TimeSource.NEVER);
        try {
            return super.join();
        } catch (CancellationException e) {
            throw CallerFrames.addTo(e);
        } catch (CompletionException e) {
            if (e.getCause() instanceof RuntimeException failure) {
                throw CallerFrames.addTo(failure);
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

    /** Waits up to the timeout, and says whether the work has ended, with a value or a failure. */
    public boolean awaitDone(Duration timeout) {
        return waitUntil(time.deadline(timeout));
    }

    /**
     * {@link #thenApply}, keeping this type. If the new result is cancelled or times out, this one is cancelled too, unless
     * another result of {@code map}, {@code then} or {@code all} still needs it. With {@code thenApply} the work goes on.
     */
    public <U extends @Nullable Object> Pending<U> map(Function<? super T, ? extends U> mapper) {
        Upstream work = new Upstream(this);
        Pending<U> result = (Pending<U>) this.<U>thenApply(value -> {
            work.leave();
            return mapper.apply(value);
        });
        result.upstream = work;
        return result;
    }

    /** {@link #thenCompose}, keeping this type. Cancelling the new result cancels the step under way, as with {@link #map}. */
    public <U extends @Nullable Object> Pending<U> then(Function<? super T, ? extends CompletableFuture<U>> next) {
        Upstream work = new Upstream(this);
        Pending<U> result = (Pending<U>) this.<U>thenCompose(value -> {
            CompletableFuture<U> step = next.apply(value);
            if (!work.moveTo(step)) {
                abandon(work);
            }
            return step;
        });
        result.upstream = work;
        Pending<?> step = work.awaited();
        if (step != null && step.time.isVirtual()) {
            result.time = step.time; // all() of nothing had no clock to pass on
        }
        return result;
    }

    /**
     * A result of your own that ends exactly as this one does. Cancelling or completing it leaves this one alone. A view
     * that you drop is not kept, so a loop may take one each time round.
     */
    public Pending<T> view() {
        Pending<T> view = new Pending<>(time);
        if (isDone()) {
            whenComplete(view::end);
            return view;
        }
        Views<T> group = views();
        view.viewOf = group;
        if (!group.add(view)) {
            whenComplete(view::end);
        }
        return view;
    }

    private Views<T> views() {
        Views<T> group;
        synchronized (followers) {
            if (views != null) {
                return views;
            }
            group = new Views<>();
            views = group;
        }
        followers.incrementAndGet();
        whenComplete((value, failure) -> group.takeAll().forEach(view -> view.end(value, failure)));
        return group;
    }

    private void end(T value, @Nullable Throwable failure) {
        if (failure == null) {
            complete(value);
        } else {
            completeExceptionally(failure);
        }
    }

    @Override
    public boolean cancel(boolean mayInterruptIfRunning) {
        boolean cancelled = super.cancel(mayInterruptIfRunning);
        abandon(upstream);
        return cancelled;
    }

    /**
     * Completes this result. The value is marked nullable so that null checkers let a {@code Pending<Void>} be
     * completed.
     */
    @Override
    public boolean complete(@Nullable T value) {
        boolean first = super.complete(value);
        abandon(upstream);
        return first;
    }

    @Override
    public boolean completeExceptionally(Throwable failure) {
        boolean first = super.completeExceptionally(failure);
        abandon(upstream);
        return first;
    }

    /** Cancels the work that nothing needs any more. It is a loop because a chain of steps can be deeper than the stack. */
    private static void abandon(@Nullable Upstream first) {
        for (Upstream work = first; work != null; ) {
            Pending<?> unneeded = work.abandon();
            work = unneeded != null && unneeded.cancelAlone() ? unneeded.upstream : null;
        }
    }

    private boolean cancelAlone() {
        return super.cancel(false);
    }

    /** Fails this result with a timeout if it has not ended by then. On a virtual clock, the time is that clock's. */
    @Override
    public Pending<T> orTimeout(long timeout, TimeUnit unit) {
        if (!onVirtualTimeout(timeout, unit, () -> completeExceptionally(new TimeoutException()))) {
            super.orTimeout(timeout, unit);
        }
        return this;
    }

    /**
     * Completes this result with the value if it has not ended by then. On a virtual clock, the time is that clock's.
     */
    @Override
    public Pending<T> completeOnTimeout(T value, long timeout, TimeUnit unit) {
        if (!onVirtualTimeout(timeout, unit, () -> complete(value))) {
            super.completeOnTimeout(value, timeout, unit);
        }
        return this;
    }

    private boolean onVirtualTimeout(long timeout, TimeUnit unit, Runnable action) {
        if (!(time instanceof Simulation clock)) {
            return false;
        }
        Timer timer = clock.newTimer(action);
        timer.start(Duration.ofNanos(unit.toNanos(timeout)));
        whenComplete((value, failure) -> timer.cancel());
        return true;
    }

    /** Makes dependent stages {@code Pending} too. Every method that adds a stage calls this. */
    @Override
    public <U> Pending<U> newIncompleteFuture() {
        Views<T> group = viewOf;
        if (group != null) {
            group.keep(this);
        }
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
