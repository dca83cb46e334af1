package dev.airocbridge.hci.time.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class TimerResolutionTest {
    /** HotSpot on Windows sleeps in parts of at most this, and has a 1 ms tick in a part that is no multiple of 10. */
    private static final long LONGEST_PART_MILLIS = 0x1000_0000;

    @Test
    void onWindowsADaemonSleepsSoThatTheJvmAsksForAFineTick() throws Exception {
        CompletableFuture<Long> slept = new CompletableFuture<>();
        TimerResolution.raiseOn(
                "Windows 11",
                SystemTime.INSTANCE,
                millis -> slept.complete(Thread.currentThread().isDaemon() ? millis : 0));

        assertThat(slept.get()).isGreaterThan(Duration.ofDays(3650).toMillis());
        assertThat(slept.get() % 10).isNotZero();
        assertThat(Math.min(slept.get(), LONGEST_PART_MILLIS) % 10).isNotZero();
    }
}
