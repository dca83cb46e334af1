package dev.airocbridge.hci.time.internal;

/**
 * Windows ends a wait only at a tick of its 15.6 ms timer, which would look like a slow USB adapter. The JVM asks for a
 * 1 ms tick for as long as any thread sleeps for a time that is no multiple of 10 ms, so one thread does that.
 */
final class TimerResolution {
    private TimerResolution() {}

    /** {@link Thread#sleep(long)}, or a model of it. */
    interface Sleep {
        void forMillis(long millis) throws InterruptedException;
    }

    static void raiseOn(String systemName, TimeSource time, Sleep sleep) {
        if (systemName.startsWith("Windows")) {
            time.background("timer-resolution", () -> {
                try {
                    sleep.forMillis(Long.MAX_VALUE);
                } catch (InterruptedException e) {
                    Thread.currentThread().interrupt();
                }
            });
        }
    }
}
