package dev.airocbridge.cli.common;

import dev.airocbridge.hci.port.Port;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Turns Ctrl-C and SIGTERM into an interrupt of the command's thread, and gives it a bounded time to clean up. */
public final class Shutdown {
    private static final long GRACE_MILLIS = 2600;
    private static final long LAST_WORDS_MILLIS = 50;
    private static final CountDownLatch FINISHED = new CountDownLatch(1);
    private static final AtomicBoolean UNDER_WAY = new AtomicBoolean();
    private static final AtomicBoolean PORTS_HELD = new AtomicBoolean();
    private static volatile @Nullable Thread command;

    private static volatile int exitCode = Exit.BAD_RESULT;

    private Shutdown() {}

    public static void watch(Thread thread) {
        command = thread;
        Runtime.getRuntime().addShutdownHook(new Thread(Shutdown::stop, "airoc-stop"));
    }

    /**
     * Keeps serial ports open during the clean-up. It loads the serial library, so only commands that open a port call
     * it.
     */
    public static void holdPorts() {
        if (command != null && PORTS_HELD.compareAndSet(false, true)) {
            Port.beforeShutdown(Shutdown::stop);
        }
    }

    public static void finished(int code) {
        exitCode = code;
        FINISHED.countDown();
    }

    public static boolean isUnderWay() {
        return UNDER_WAY.get();
    }

    private static void stop() {
        Thread thread = command;
        boolean signalled = FINISHED.getCount() > 0;
        if (UNDER_WAY.compareAndSet(false, true) && thread != null) {
            thread.interrupt();
        }
        try {
            if (!FINISHED.await(GRACE_MILLIS, TimeUnit.MILLISECONDS)) {
                System.err.println("airoc: stopped before the clean-up was finished");
                Thread.sleep(LAST_WORDS_MILLIS);
                Runtime.getRuntime().halt(exitCode);
            } else if (signalled) {
                Runtime.getRuntime().halt(exitCode); // instead of the signal's own status
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
