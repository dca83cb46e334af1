package dev.airocbridge.hci.time;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.airocbridge.hci.error.DeadlineException;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;

class PendingTest {
    private final VirtualClock clock = VirtualClock.create();

    private <T> Pending<T> unfinished() {
        return new Pending<>(clock);
    }

    private <T> Pending<T> after(int seconds, T value) {
        Pending<T> result = unfinished();
        clock.schedule(Duration.ofSeconds(seconds), () -> result.complete(value));
        return result;
    }

    private static RuntimeException origin() {
        return new DeadlineException("too late");
    }

    private static void firstCaller(Pending<?> result) {
        result.await();
    }

    private static void secondCaller(Pending<?> result) {
        result.await(Duration.ofSeconds(1));
    }

    private static List<String> methods(Throwable failure) {
        return Arrays.stream(failure.getStackTrace())
                .map(StackTraceElement::getMethodName)
                .toList();
    }

    @Test
    void aSharedFailureStaysOneObjectAndNamesItsCallersAndItsOrigin() {
        RuntimeException failure = origin();
        Pending<Void> result = unfinished();
        result.completeExceptionally(failure);

        assertThatThrownBy(() -> firstCaller(result)).isSameAs(failure).hasNoCause();
        assertThat(methods(failure)).startsWith("await", "firstCaller").contains("origin");
        assertThatThrownBy(() -> secondCaller(result.map(value -> 1))).isSameAs(failure);
        assertThat(methods(failure))
                .startsWith("await", "await", "secondCaller")
                .containsSubsequence("origin", "firstCaller");
    }

    @Test
    void awaitingAFailureAgainAndAgainDoesNotGrowItsTrace() {
        Pending<Void> result = unfinished();
        result.completeExceptionally(origin());
        List<Integer> lengths = new ArrayList<>();
        for (int i = 0; i < 50; i++) {
            catchThrowable(() -> firstCaller(result));
            lengths.add(catchThrowable(() -> secondCaller(result)).getStackTrace().length);
        }
        assertThat(lengths).containsOnly(lengths.get(0));
    }

    @Test
    void aCancellationNamesTheCallerToo() {
        Pending<Void> result = unfinished();
        result.cancel(false);
        Throwable failure = catchThrowable(() -> firstCaller(result));
        assertThat(failure).isInstanceOf(CancellationException.class);
        assertThat(methods(failure)).startsWith("await", "firstCaller");
    }

    @Test
    void combinedResultsRunTheVirtualClock() {
        assertThat(Pending.all(after(2, "a"), after(1, null), CompletableFuture.completedFuture("c"))
                        .await())
                .containsExactly("a", null, "c");
        Pending.allOf(after(1, "a"), after(3, 1)).join();
        assertThat(Pending.anyOf(after(9, "slow"), after(1, "fast")).join()).isEqualTo("fast");
        assertThat(clock.nanoTime()).isEqualTo(TimeUnit.SECONDS.toNanos(2 + 3 + 1));
        assertThat(Pending.all(List.of()).then(none -> after(1, none.size())).await())
                .isZero();
    }

    @Test
    void combinedResultsRefuseToBlockTheStack() {
        List<Throwable> thrown = new ArrayList<>();
        clock.schedule(Duration.ZERO, () -> {
            thrown.add(catchThrowable(Pending.allOf(unfinished())::join));
            thrown.add(catchThrowable(Pending.all(unfinished())::await));
        });
        clock.sleep(Duration.ofSeconds(1));
        assertThat(thrown).hasSize(2).hasOnlyElementsOfType(IllegalStateException.class);
    }

    @Test
    void allFailsWithTheFirstFailureAndCancelsOnlyWhenItIsCancelled() {
        Pending<String> slow = unfinished();
        Pending<String> bad = unfinished();
        Pending<List<String>> both = Pending.all(slow, bad);
        RuntimeException failure = origin();
        bad.completeExceptionally(failure);
        assertThatThrownBy(both::await).isSameAs(failure);
        assertThat(slow).isNotDone();

        Pending.all(slow).map(List::size).cancel(false);
        assertThat(slow).isCancelled();
    }

    @Test
    void cancellingReachesTheStepUnderWay() {
        Pending<String> first = unfinished();
        first.map(String::length).then(length -> after(1, length)).cancel(false);
        assertThat(first).isCancelled();

        Pending<String> second = unfinished();
        Pending<String> chain = after(1, "done").then(done -> second);
        clock.sleep(Duration.ofSeconds(2));
        chain.cancel(false);
        assertThat(second).isCancelled();
    }

    @Test
    void aStepThatStartsWhileItsChainIsCancelledIsCancelledToo() {
        Pending<String> step = unfinished();
        List<Pending<String>> chain = new ArrayList<>();
        chain.add(after(1, "done").then(done -> {
            chain.get(0).cancel(false);
            return step;
        }));
        clock.sleep(Duration.ofSeconds(2));
        assertThat(step).isCancelled();
    }

    @Test
    void workGoesOnWhileAnotherResultNeedsIt() {
        Pending<String> work = unfinished();
        Pending<Integer> one = work.map(String::length);
        Pending<Integer> other = work.map(String::length);
        work.thenApply(String::length).cancel(false);
        one.cancel(false);
        one.cancel(false);
        assertThat(work).isNotDone();
        other.cancel(false);
        assertThat(work).isCancelled();
    }

    @Test
    void aLongChainIsCancelledWithoutRecursion() {
        Pending<Integer> work = unfinished();
        Pending<Integer> last = work;
        for (int i = 0; i < 20_000; i++) {
            last = last.map(n -> n + 1);
        }
        last.cancel(false);
        assertThat(work).isCancelled();
    }

    @Test
    void timeoutsGoByTheVirtualClockAndEndTheWork() {
        Pending<String> work = unfinished();
        assertThatThrownBy(work.map(String::length).orTimeout(5, TimeUnit.MINUTES)::join)
                .hasCauseInstanceOf(TimeoutException.class);
        assertThat(work).isCancelled();
        assertThat(unfinished().completeOnTimeout("late", 1, TimeUnit.MINUTES).await())
                .isEqualTo("late");
        assertThat(clock.nanoTime()).isEqualTo(TimeUnit.MINUTES.toNanos(6));
    }

    @Test
    void aStageRunsOnTheThreadThatEndsTheResultOrElseOnItsAdder() throws InterruptedException {
        Pending<String> result = new Pending<>(Timebase.system());
        Pending<Thread> early = result.map(value -> Thread.currentThread());
        Thread stack = new Thread(() -> result.complete(""));
        stack.start();
        stack.join();
        assertThat(early.await()).isSameAs(stack);
        assertThat(result.map(value -> Thread.currentThread()).await()).isSameAs(Thread.currentThread());
    }

    @Test
    void aViewEndsAsItsSourceDoesAndCannotEndIt() {
        Pending<String> source = unfinished();
        Pending<Throwable> seen = (Pending<Throwable>) source.view().handle((value, failure) -> failure);
        source.view().map(String::length).cancel(false);
        source.view().complete("mine");
        assertThat(source).isNotDone();

        RuntimeException failure = origin();
        source.completeExceptionally(failure);
        assertThat(seen.await()).isSameAs(failure);
        assertThatThrownBy(source.view()::await).isSameAs(failure);
    }

    @Test
    void pollingDropsOldViewsButNotThoseInUse() {
        Pending<String> source = unfinished();
        List<String> heard = new ArrayList<>();
        WeakReference<Pending<String>> dropped = new WeakReference<>(source.view());
        Pending<String> held = source.view();
        List<Pending<String>> usedLater = new ArrayList<>(List.of(source.view()));
        source.view().thenAccept(heard::add);
        for (int i = 0; i < 1000; i++) {
            assertThat(source.view().awaitDone(Duration.ZERO)).isFalse();
        }
        usedLater.remove(0).thenAccept(heard::add);
        for (int i = 0; i < 10 && dropped.get() != null; i++) {
            System.gc();
        }
        assertThat(dropped.get()).isNull();

        source.complete("end");
        assertThat(held).isCompletedWithValue("end");
        assertThat(heard).containsExactly("end", "end");
    }
}
