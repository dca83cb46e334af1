package dev.airocbridge.bench.run;

import dev.airocbridge.att.Claim;
import dev.airocbridge.att.SendResult;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.bench.NumberedValues;
import dev.airocbridge.bench.model.Route;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Timebase;
import java.time.Duration;

/**
 * Streams notifications or write commands. It keeps only as many waiting as have left in the last half second or so,
 * which covers a pause of this thread and still drains quickly on the slowest link.
 */
final class QueueSource implements Source {
    private static final long HALF_WINDOW = Duration.ofMillis(300).toNanos();
    private static final double SOME_TICKS_MS = 25;

    private final ValueSender sender;
    private final Timebase time;
    private final int size;
    private final int toFillBuffers;
    private final Arrivals departures;
    private final Claim claim = Claim.create();
    private long leastBacklog;
    private long sent;
    private long goneAtLastPump;
    private boolean full;
    private long goneEarlier;
    private long goneLately;
    private long windowEnd;

    /**
     * Creates a source of values of one size.
     *
     * @param toFillBuffers enough values to fill the controller's buffers
     */
    QueueSource(ValueSender sender, Timebase time, int size, int toFillBuffers) {
        this.sender = sender;
        this.time = time;
        this.size = size;
        this.toFillBuffers = toFillBuffers;
        this.leastBacklog = toFillBuffers;
        this.departures = new Arrivals(time);
    }

    /**
     * Sets the least number of values to keep queued. If the queue ran dry between two pumps, the connection event
     * would close, few values would leave, and the queue would stay short for good. So it holds what the radio can send
     * in several ticks, unless an event takes less.
     */
    void expect(Route route, double kbps) {
        double inSomeTicks = SOME_TICKS_MS * 1000 / route.airMicros();
        double inAnEvent = Math.max(SOME_TICKS_MS, route.link().intervalMs()) * kbps / Byte.SIZE / size;
        leastBacklog = Math.max(toFillBuffers, Math.round(Math.min(inSomeTicks, inAnEvent)));
    }

    @Override
    public void pump() {
        long gone = gone();
        if (gone != goneAtLastPump) {
            goneAtLastPump = gone;
            departures.note();
        }
        if (time.nanoTime() >= windowEnd) {
            windowEnd = time.nanoTime() + HALF_WINDOW;
            goneEarlier = goneLately;
            goneLately = gone;
        }
        long target = gone + Math.max(leastBacklog, gone - goneEarlier);
        full = false;
        while (sent < target && !full) {
            send(sender.tryClaim(size, claim));
        }
    }

    @Override
    public boolean awaitRoom(Duration limit) {
        if (!full) {
            return false;
        }
        send(sender.claim(size, claim, limit));
        return true;
    }

    private void send(SendResult result) {
        full = result == SendResult.CONGESTED;
        if (!full) {
            result.check();
            NumberedValues.fill(claim, (int) sent++).commit();
        }
    }

    private long gone() {
        return sent - sender.bearer().queueDepth().values();
    }

    @Override
    public long sent() {
        return sent;
    }

    @Override
    public long bytesGone() {
        return gone() * size;
    }

    @Override
    public Arrivals arrivals() {
        return departures;
    }

    @Override
    public Pending<Void> stop() {
        return sender.flush();
    }
}
