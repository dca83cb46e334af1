package dev.airocbridge.hci.time.internal;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import org.slf4j.LoggerFactory;

/** An event loop on a daemon thread that sleeps while there is nothing to do. */
final class ThreadLoop extends EventLoop {
    /** The most tasks in one pass, so that tasks which queue more tasks leave room for input and timers. */
    private static final int TASKS_PER_TURN = 256;

    private static final long DOZE_NANOS = 500_000;

    private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
    private final AtomicBoolean signalled = new AtomicBoolean();
    private final ReentrantLock leftoverLock = new ReentrantLock();
    private final TimerQueue timers;
    private final Thread thread;
    private volatile boolean askedToDoze;

    /** Whether the thread will make another pass within {@link #DOZE_NANOS}, even if nobody wakes it. */
    private volatile boolean dozing;

    private volatile boolean closing;
    private volatile boolean ended;

    /** Marks the threads on which waiting is refused. */
    static final class LoopThread extends Thread {
        LoopThread(Runnable body, String name) {
            super(body, name);
            setDaemon(true);
        }
    }

    private ThreadLoop(TimeSource time, String name) {
        super(time);
        timers = new TimerQueue(time);
        thread = new LoopThread(this::run, name);
    }

    static ThreadLoop start(TimeSource time, String name) {
        ThreadLoop loop = new ThreadLoop(time, name);
        loop.thread.start();
        return loop;
    }

    @Override
    public void execute(Runnable task) {
        tasks.add(task);
        if (ended) {
            runLeftovers();
        } else {
            wake();
        }
    }

    @Override
    public Timer newTimer(Runnable task) {
        return new Timer(timers, task);
    }

    @Override
    public void wake() {
        if (!signalled.getAndSet(true)) {
            LockSupport.unpark(thread);
        }
    }

    @Override
    public void wakeSoon() {
        askedToDoze = true;
        if (!dozing) {
            wake();
        }
    }

    @Override
    public void close() {
        closing = true;
        wake();
    }

    private void run() {
        while (!closing) {
            signalled.getAndSet(false);
            if (askedToDoze || dozing) { // before the pass, which then sees the work of a caller that did not wake us
                dozing = askedToDoze;
                askedToDoze = false;
            }
            boolean more = true;
            try {
                more = turn();
            } catch (RuntimeException | Error e) {
                report(e);
            }
            if (!more && !signalled.get() && !closing) {
                Thread.interrupted(); // a callback's interrupt would turn parking into spinning
                time().park(Math.min(timers.nextDeadline(), dozing ? nanoTime() + DOZE_NANOS : TimeSource.NEVER));
            }
        }
        ended = true;
        runLeftovers();
    }

    /** One pass of the loop. Input comes before timers, so that a reply which has arrived beats its deadline. */
    private boolean turn() {
        boolean more = poller.getAsBoolean();
        for (int i = 0; i < TASKS_PER_TURN && !tasks.isEmpty(); i++) {
            tasks.remove().run();
        }
        if (timers.nextDeadline() != TimeSource.NEVER) {
            long now = nanoTime();
            while (timers.nextDeadline() <= now) {
                timers.takeNext().run();
            }
        }
        return more || !tasks.isEmpty();
    }

    private void runLeftovers() {
        if (leftoverLock.isHeldByCurrentThread()) {
            return;
        }
        leftoverLock.lock();
        try {
            for (Runnable task = tasks.poll(); task != null; task = tasks.poll()) {
                try {
                    task.run();
                } catch (RuntimeException e) {
                    report(e);
                }
            }
        } finally {
            leftoverLock.unlock();
        }
    }

    private void report(Throwable failure) {
        LoggerFactory.getLogger(ThreadLoop.class).error("unexpected failure on {}", thread.getName(), failure);
    }
}
