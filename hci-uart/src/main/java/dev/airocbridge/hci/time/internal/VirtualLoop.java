package dev.airocbridge.hci.time.internal;

import java.util.ArrayDeque;
import java.util.Queue;

/** An event loop on the virtual clock. A failure in a task reaches whoever runs the clock. */
final class VirtualLoop extends EventLoop {
    private final Simulation clock;
    private final Queue<Runnable> tasks = new ArrayDeque<>();
    private final Timer turn;
    private boolean closed;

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
        return clock.newTimer(() -> {
            if (!closed) {
                task.run();
            }
        });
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
        boolean more = !closed && poller.getAsBoolean();
        for (int left = tasks.size(); left > 0; left--) {
            tasks.remove().run();
        }
        if (more) {
            wake();
        }
    }
}
