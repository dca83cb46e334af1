package dev.airocbridge.hci.time.internal;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;

/** An event loop on the virtual clock. A failure in a task reaches whoever runs the clock. */
final class VirtualLoop extends EventLoop {
    private final Simulation clock;
    private final Queue<Runnable> tasks = new ArrayDeque<>();
    private final Timer turn;
    private boolean closed;
    private long busyUntil;

    VirtualLoop(Simulation clock) {
        super(clock);
        this.clock = clock;
        this.turn = clock.newTimer(this::turn);
    }

    @Override
    public void execute(Runnable task) {
        tasks.add(task);
        wake();
    }

    @Override
    public Timer newTimer(Runnable task) {
        return new LoopTimer(task).timer;
    }

    void occupy(Duration time) {
        busyUntil = Math.max(busyUntil, nanoTime()) + time.toNanos();
    }

    @Override
    public void wake() {
        if (!turn.isRunning()) {
            turn.startAt(nanoTime());
        }
    }

    @Override
    public void close() {
        closed = true;
    }

    private void turn() {
        if (nanoTime() < busyUntil) {
            turn.startAt(busyUntil);
            return;
        }
        boolean more = !closed && poller.getAsBoolean();
        for (int left = tasks.size(); left > 0; left--) {
            tasks.remove().run();
        }
        if (more) {
            wake();
        }
    }

    private final class LoopTimer {
        final Timer timer = clock.newTimer(this::fire);
        private final Runnable task;

        LoopTimer(Runnable task) {
            this.task = task;
        }

        private void fire() {
            if (nanoTime() < busyUntil) {
                timer.startAt(busyUntil);
            } else if (!closed) {
                task.run();
            }
        }
    }
}
