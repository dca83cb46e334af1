package dev.airocbridge.hci.controller.internal;

import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Timer;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.slf4j.LoggerFactory;

/** Tries to start a lost controller again, until that works or it is stopped. Its listeners run on the loop. */
final class Recovery {
    private static final Duration PAUSE = Duration.ofMillis(500);
    private static final int MAX_REPORTED_REASONS = 20;
    private static final int STOP_TRIES = 10;
    private static final long STOP_TRY_MILLIS = 30;

    private final EventLoop loop;
    private final Supplier<Startup.Result> restart;
    private final Consumer<Startup.Result> onStarted;
    private final Consumer<String> onAttemptFailed;
    private final Consumer<Throwable> onFatal;
    /**
     * Starts the next attempt. It is a timer, since on a virtual clock a loop that sleeps would never return to the
     * test.
     */
    private final Timer retry;

    private final ReentrantLock attempting = new ReentrantLock();
    private final Set<String> reportedReasons = new HashSet<>();
    private volatile boolean stopped;

    /**
     * @param onAttemptFailed hears why an attempt failed, once for each reason, since attempts may go on all night
     * @param onFatal hears of a failure that is not the board's, such as an exception from a progress listener
     */
    Recovery(
            EventLoop loop,
            Supplier<Startup.Result> restart,
            Consumer<Startup.Result> onStarted,
            Consumer<String> onAttemptFailed,
            Consumer<Throwable> onFatal) {
        this.loop = loop;
        this.restart = restart;
        this.onStarted = onStarted;
        this.onAttemptFailed = onAttemptFailed;
        this.onFatal = onFatal;
        this.retry = loop.newTimer(this::begin);
    }

    void begin() {
        loop.time().background("airoc-recovery", this::attempt);
    }

    /**
     * Ends recovery for good, and says whether it has let go of the port. Blocks.
     *
     * @param abort makes an attempt fail; it is repeated, since the attempt may only be about to open the port
     */
    boolean stop(Runnable abort) {
        stopped = true;
        try {
            for (int i = 0; i < STOP_TRIES; i++) {
                abort.run();
                if (attempting.tryLock(STOP_TRY_MILLIS, TimeUnit.MILLISECONDS)) {
                    attempting.unlock();
                    return true;
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        return false;
    }

    private void attempt() {
        attempting.lock();
        try {
            if (!stopped) {
                Startup.Result started = restart.get();
                loop.execute(() -> {
                    reportedReasons.clear();
                    onStarted.accept(started);
                });
            }
        } catch (BluetoothException e) {
            loop.execute(() -> onFailed(String.valueOf(e.getMessage())));
        } catch (RuntimeException | Error e) {
            loop.execute(() -> onFatal.accept(e));
        } finally {
            attempting.unlock();
        }
    }

    private void onFailed(String reason) {
        LoggerFactory.getLogger(Recovery.class).debug("recovery tries again in {} ms: {}", PAUSE.toMillis(), reason);
        retry.start(PAUSE);
        // Messages that differ only in their numbers count as one reason.
        if (!stopped
                && reportedReasons.size() < MAX_REPORTED_REASONS
                && reportedReasons.add(reason.replaceAll("\\d", ""))) {
            onAttemptFailed.accept(reason);
        }
    }
}
