package dev.airocbridge.emulator.internal.line;

import java.util.SplittableRandom;

/** Runs a task at random times, each independent of the last. */
public final class Recurrence {
    private final Alarm alarm;
    private final SplittableRandom random;
    private final long mean;
    private final Runnable task;

    public Recurrence(Timeline timeline, SplittableRandom random, long mean, Runnable task) {
        this.alarm = timeline.alarm(this::strike);
        this.random = random;
        this.mean = mean;
        this.task = task;
        plan();
    }

    public void stop() {
        alarm.cancel();
    }

    private void strike() {
        plan();
        task.run();
    }

    private void plan() {
        alarm.after(1 + (long) (random.nextExponential() * mean));
    }
}
