package dev.airocbridge.bench.model;

import java.util.PriorityQueue;

/** The model's time, in microseconds, and what is due to happen. Steps that are due together keep their order. */
final class Agenda {
    private final PriorityQueue<Step> steps = new PriorityQueue<>();
    private double now;
    private long serial;

    private record Step(double time, long serial, Runnable action) implements Comparable<Step> {
        @Override
        public int compareTo(Step other) {
            return time == other.time ? Long.compare(serial, other.serial) : Double.compare(time, other.time);
        }
    }

    double now() {
        return now;
    }

    void at(double time, Runnable action) {
        steps.add(new Step(time, serial++, action));
    }

    void runNext() {
        Step step = steps.remove();
        now = step.time;
        step.action.run();
    }
}
