package dev.airocbridge.hci.time.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Real threads that sleep with no timeout, so that a lost wake-up stays lost. */
class WakingTest {
    private static void expect(String what, BooleanSupplier condition) {
        long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(30);
        while (!condition.getAsBoolean() && System.nanoTime() < deadline) {
            LockSupport.parkNanos(50_000);
        }
        assertThat(condition.getAsBoolean()).as(what).isTrue();
    }

    @Test
    void theLastOfManyUnhurriedWakesIsServedAndThenTheLoopSleeps() {
        AtomicInteger offered = new AtomicInteger();
        AtomicInteger seen = new AtomicInteger();
        AtomicReference<Thread> thread = new AtomicReference<>();
        Random random = new Random(1);
        try (EventLoop loop = SystemTime.INSTANCE.newLoop("test")) {
            loop.setPoller(() -> {
                thread.set(Thread.currentThread());
                seen.set(offered.get());
                return false;
            });
            for (int burst = 0; burst < 300; burst++) {
                for (int left = 1 + random.nextInt(4); left > 0; left--) {
                    LockSupport.parkNanos(random.nextInt(600_000)); // around the length of the loop's doze
                    offered.incrementAndGet();
                    loop.wakeSoon();
                }
                expect("the poller saw all", () -> seen.get() == offered.get());
            }
            expect("the loop sleeps without a timeout", () -> thread.get().getState() == Thread.State.WAITING);
        }
    }

    @Test
    void everyWaiterIsWokenWhileOthersLeave() {
        Waiters waiters = new Waiters();
        AtomicInteger round = new AtomicInteger();
        AtomicInteger arrivals = new AtomicInteger();
        int rounds = 500;
        List<Thread> threads = Stream.generate(() -> new Thread(() -> {
                    for (int next = 1; next <= rounds; next++) {
                        waiters.join();
                        arrivals.incrementAndGet();
                        while (round.get() < next) {
                            LockSupport.park();
                        }
                        waiters.leave();
                    }
                    arrivals.incrementAndGet();
                }))
                .limit(5)
                .toList();
        for (Thread waiter : threads) {
            waiter.setDaemon(true);
            waiter.start();
        }
        do {
            expect("all have come back", () -> arrivals.get() == threads.size() * (round.get() + 1));
            round.incrementAndGet();
            waiters.wakeAll();
        } while (round.get() <= rounds);
    }
}
