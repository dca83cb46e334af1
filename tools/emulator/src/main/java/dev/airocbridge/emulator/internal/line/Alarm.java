package dev.airocbridge.emulator.internal.line;

/** A reusable one-shot timer on a {@link Timeline}. */
public final class Alarm {
    private final Timeline timeline;
    final Runnable task;
    long deadline;
    long order;
    boolean set;

    /** Whether a host would notice if it went off late. */
    boolean urgent;

    Alarm(Timeline timeline, Runnable task) {
        this.timeline = timeline;
        this.task = task;
    }

    /** Sets or moves the alarm. Alarms with one deadline go off in the order of setting. */
    public void at(long time) {
        cancel();
        deadline = Math.max(time, timeline.now());
        timeline.add(this);
    }

    public void after(long nanos) {
        at(timeline.now() + nanos);
    }

    public void cancel() {
        if (set) {
            timeline.remove(this);
        }
    }

    public boolean isSet() {
        return set;
    }
}
