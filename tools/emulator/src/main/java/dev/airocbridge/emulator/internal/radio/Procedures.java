package dev.airocbridge.emulator.internal.radio;

import dev.airocbridge.emulator.internal.hci.Status;
import dev.airocbridge.emulator.internal.line.Alarm;
import dev.airocbridge.emulator.internal.line.Timeline;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** A link's control procedures, which run one at a time. Their own packets take no air time. */
public final class Procedures {
    /** A change takes effect at an instant, at least this many events ahead: Core Vol 6, Part B, 5.1.1. */
    static final int INSTANT = 6;

    private static final long RESPONSE_TIMEOUT = 40 * Timeline.SECOND;
    private static final int MOST_WAITING = 64;

    private final Link link;
    private final Queue<Runnable> waiting = new ArrayDeque<>();
    private final Alarm due;
    private final Alarm deadline;
    private @Nullable Runnable nextStep;
    private boolean active;

    Procedures(Link link) {
        this.link = link;
        this.due = link.timeline.alarm(this::runStep);
        this.deadline = link.timeline.alarm(() -> link.fail(Status.RESPONSE_TIMEOUT));
    }

    /** Queues a procedure, which must end by calling {@link #done()}. */
    public void begin(Runnable procedure) {
        if (waiting.size() == MOST_WAITING) {
            link.fail(Status.MEMORY_FULL);
            return;
        }
        waiting.add(procedure);
        if (!active) {
            done();
        }
    }

    /** Queues a procedure that needs no answer from a host. */
    public void simple(int events, Runnable outcome) {
        begin(() -> finishAfter(events, outcome));
    }

    public void after(int events, Runnable step) {
        deadline.cancel();
        nextStep = step;
        due.at(link.afterEvents(events));
    }

    void finishAfter(int events, Runnable outcome) {
        after(events, () -> {
            outcome.run();
            done();
        });
    }

    /** Starts the response timeout: the link is lost unless a host answers in time. */
    public void awaitHost() {
        deadline.after(RESPONSE_TIMEOUT);
    }

    public void done() {
        deadline.cancel();
        Runnable next = waiting.poll();
        active = next != null;
        if (next != null) {
            next.run();
        }
    }

    void resume() {
        if (nextStep != null && !due.isSet()) {
            due.at(link.afterEvents(0));
        }
    }

    void stop() {
        waiting.clear();
        nextStep = null;
        due.cancel();
        deadline.cancel();
    }

    private void runStep() {
        Runnable step = nextStep;
        if (step != null && link.inContact()) {
            nextStep = null;
            step.run();
        }
    }
}
