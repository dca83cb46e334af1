package dev.airocbridge.hci.time.internal;

import java.util.PriorityQueue;

/** Running timers, earliest first. */
final class TimerQueue {
    final TimeSource time;
    private final PriorityQueue<Timer> timers = new PriorityQueue<>(TimerQueue::compare);
    private long started;

    TimerQueue(TimeSource time) {
        this.time = time;
    }

    void add(Timer timer) {
        timer.order = started++;
        timer.running = true;
        timers.add(timer);
    }

    void remove(Timer timer) {
        timer.running = false;
        timers.remove(timer);
    }

    long nextDeadline() {
        Timer next = timers.peek();
        return next == null ? TimeSource.NEVER : next.deadline;
    }

    Runnable takeNext() {
        Timer timer = timers.remove();
        timer.running = false;
        return timer.task;
    }

    private static int compare(Timer a, Timer b) {
        return a.deadline != b.deadline ? Long.compare(a.deadline, b.deadline) : Long.compare(a.order, b.order);
    }
}
