package dev.airocbridge.bench.run;

import dev.airocbridge.bench.protocol.Pace;
import dev.airocbridge.bench.result.Latency;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Timebase;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/**
 * Sends each value when the previous one is answered. It sends from the stack's thread, so that the times include no
 * switch of thread.
 */
final class RoundTripSource implements Source {
    private static final int SIGNIFICANT_DIGITS = 4;

    private final IntFunction<Pending<Integer>> exchange;
    private final BooleanSupplier oneMore;
    private final Pace pace;
    private final Timebase time;
    private final Pending<Void> ended;
    private final Histogram micros = new Histogram(SIGNIFICANT_DIGITS);
    private final Arrivals answers;
    private long latestNanos;

    /** Whether no exchange is under way, because the next is not yet due. */
    private boolean idle = true;

    private volatile boolean stopping;
    private long sent;
    private long bytes;

    /**
     * Creates a source that has not started.
     *
     * @param exchange sends the value with that count; its result is the value bytes that were carried
     * @param oneMore asked on stopping, until it returns false
     */
    RoundTripSource(IntFunction<Pending<Integer>> exchange, BooleanSupplier oneMore, Pace pace, Timebase time) {
        this.oneMore = oneMore;
        this.pace = pace;
        this.exchange = exchange;
        this.time = time;
        this.answers = new Arrivals(time);
        this.ended = new Pending<>(time);
    }

    @Override
    public void pump() {
        if (pace.isDue() && wake()) {
            next();
        }
        if (ended.isDone()) {
            ended.await();
        }
    }

    /** Returns whether the source was idle. */
    private synchronized boolean wake() {
        boolean was = idle;
        idle = false;
        return was;
    }

    private void next() {
        int count;
        synchronized (this) {
            count = (int) sent++;
        }
        pace.noteSent();
        long start = time.nanoTime();
        exchange.apply(count).whenComplete((carried, failure) -> {
            if (failure != null) {
                ended.completeExceptionally(failure);
            } else if (record(carried, time.nanoTime() - start)) {
                goOn();
            }
        });
    }

    private void goOn() {
        if (!stopping || oneMore.getAsBoolean()) {
            next();
        } else {
            ended.complete(null);
        }
    }

    /** Records one round trip, and returns whether to go on at once. */
    private synchronized boolean record(int carried, long nanos) {
        bytes += carried;
        latestNanos = nanos;
        answers.note();
        micros.recordValue(nanos / 1000);
        idle = !stopping && !pace.isDue();
        return !idle;
    }

    @Override
    public Pace pace() {
        return pace;
    }

    synchronized double latestMs() {
        return latestNanos / 1e6;
    }

    @Override
    public Arrivals arrivals() {
        return answers;
    }

    synchronized void forgetTimes() {
        micros.reset();
    }

    synchronized @Nullable Latency latency() {
        return micros.getTotalCount() == 0 ? null : Latency.ofMicros(micros);
    }

    @Override
    public boolean awaitRoom(Duration limit) {
        return false;
    }

    @Override
    public synchronized long sent() {
        return sent;
    }

    @Override
    public synchronized long bytesGone() {
        return bytes;
    }

    @Override
    public Pending<Void> stop() {
        stopping = true;
        if (wake()) {
            goOn();
        }
        return ended;
    }
}
