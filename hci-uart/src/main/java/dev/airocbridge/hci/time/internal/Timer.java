package dev.airocbridge.hci.time.internal;

import java.time.Duration;

/** A reusable one-shot timer. Only its loop's thread may use it. Starting it allocates nothing. */
public final class Timer {
    private final TimerQueue queue;
    final Runnable task;
    long deadline;
    long order;
    boolean running;

    Timer(TimerQueue queue, Runnable task) {
        this.queue = queue;
        this.task = task;
    }

    /** Starts the timer, or moves it if it is running. Timers with one deadline fire in the order of starting. */
    public void startAt(long nanoTime) {
        cancel();
        deadline = nanoTime;
        queue.add(this);
    }

    public void start(Duration delay) {
        startAt(queue.time.deadline(delay));
    }

    public void cancel() {
        if (running) {
            queue.remove(this);
        }
    }

    public boolean isRunning() {
        return running;
    }
}
