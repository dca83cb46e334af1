package dev.airocbridge.hci.testing;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** What the tests with racing threads share. {@code -Dairoc.stress=N} makes them N times as long. */
public final class Stress {
    /** Only a step that will never happen takes this long. */
    public static final Duration PATIENCE = Duration.ofSeconds(60);

    private static final int SPINS = 200;

    private Stress() {}

    public static int rounds(int inCi) {
        return Math.multiplyExact(inCi, Integer.getInteger("airoc.stress", 1));
    }

    /** Runs the body on that many threads. The result fails as soon as one of them does. */
    public static CompletableFuture<Void> start(int threads, IntConsumer body) {
        List<CompletableFuture<Void>> each = IntStream.range(0, threads)
                .mapToObj(index -> CompletableFuture.runAsync(() -> body.accept(index), Stress::onNewThread))
                .toList();
        CompletableFuture<Void> all = CompletableFuture.allOf(each.toArray(CompletableFuture[]::new));
        each.forEach(one -> one.exceptionally(failure -> {
            all.completeExceptionally(failure);
            return null;
        }));
        return all;
    }

    private static void onNewThread(Runnable body) {
        Thread thread = new Thread(body, "stress");
        thread.setDaemon(true);
        thread.start();
    }

    /** Spins at first, so that the caller's next step falls within the other thread's last. */
    public static void await(String what, BooleanSupplier condition) {
        long start = System.nanoTime();
        for (int tries = 0; !condition.getAsBoolean(); tries++) {
            if (tries < SPINS) {
                Thread.onSpinWait();
            } else if (System.nanoTime() - start > PATIENCE.toNanos()) {
                throw new AssertionError("this never happened: " + what);
            } else {
                LockSupport.parkNanos(10_000);
            }
        }
    }

    /** Shifts this thread against the others by a few instructions. */
    public static void jitter() {
        for (int spins = ThreadLocalRandom.current().nextInt(32); spins > 0; spins--) {
            Thread.onSpinWait();
        }
    }
}
