package dev.airocbridge.bench.run;

import dev.airocbridge.att.Claim;
import dev.airocbridge.att.SendResult;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.bench.model.Route;
import dev.airocbridge.bench.protocol.Pace;
import dev.airocbridge.bench.protocol.Protocol;
import dev.airocbridge.channel.ChannelMetric;
import dev.airocbridge.channel.L2capChannel;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Timebase;
import java.time.Duration;

/**
 * Streams notifications, write commands or SDUs. It keeps only as many waiting as have left in the last half second or so,
 * which covers a pause of this thread and still drains quickly on the slowest link.
 */
final class QueueSource implements Source {
    private static final long HALF_WINDOW = Duration.ofMillis(300).toNanos();
    private static final double SOME_TICKS_MS = 25;
    private static final Duration ROOM_FOR_THE_LAST = Duration.ofSeconds(10);

    private final Outlet sender;
    private final Protocol protocol;
    private final Pace pace;
    private final byte[] value;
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
    private long lastPump;
    private long emptyNanos;

    /** A queue of the stack's that takes values: an ATT bearer's or a channel's. */
    interface Outlet {
        SendResult claim(int length, Claim claim, Duration timeout);

        Pending<Void> flush();

        /** How many of the values that it was given have left it. */
        long gone(long sent);

        /** The time for which it has waited for the peer's credits; 0 on ATT. */
        long creditWaitNanos();

        static Outlet of(ValueSender sender) {
            return new Outlet() {
                @Override
                public SendResult claim(int length, Claim claim, Duration timeout) {
                    return sender.claim(length, claim, timeout);
                }

                @Override
                public Pending<Void> flush() {
                    return sender.flush();
                }

                @Override
                public long gone(long sent) {
                    return sent - sender.bearer().queueDepth().values();
                }

                @Override
                public long creditWaitNanos() {
                    return 0;
                }
            };
        }

        static Outlet of(L2capChannel channel) {
            long before = channel.metric(ChannelMetric.SDUS_SENT);
            return new Outlet() {
                @Override
                public SendResult claim(int length, Claim claim, Duration timeout) {
                    return channel.claim(length, claim, timeout);
                }

                @Override
                public Pending<Void> flush() {
                    return channel.flush();
                }

                @Override
                public long gone(long sent) {
                    return channel.metric(ChannelMetric.SDUS_SENT) - before;
                }

                @Override
                public long creditWaitNanos() {
                    return channel.metric(ChannelMetric.NO_CREDIT_TIME);
                }
            };
        }
    }

    /**
     * Creates a source of values of one size.
     *
     * @param toFillBuffers enough values to fill the controller's buffers
     */
    QueueSource(Outlet sender, Protocol protocol, Pace pace, Timebase time, int size, int toFillBuffers) {
        this.protocol = protocol;
        this.pace = pace;
        this.value = new byte[size];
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
        long now = time.nanoTime();
        emptyNanos += sent > 0 && gone == sent ? now - lastPump : 0;
        lastPump = now;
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
        while (sent < target && !full && pace.isDue()) {
            send(sender.claim(size, claim, Duration.ZERO));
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
            protocol.fill(value, (int) sent++);
            claim.put(0, value, 0, size).commit();
            pace.noteSent();
        }
    }

    private long gone() {
        return sender.gone(sent);
    }

    @Override
    public long emptyNanos() {
        return emptyNanos + (sent > 0 && gone() == sent ? time.nanoTime() - lastPump : 0);
    }

    @Override
    public long creditWaitNanos() {
        return sender.creditWaitNanos();
    }

    @Override
    public Pace pace() {
        return pace;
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
        if (protocol.markLast()) {
            SendResult last = sender.claim(size, claim, ROOM_FOR_THE_LAST);
            if (last.isAccepted()) { // otherwise the drain finds out what is wrong
                send(last);
            }
        }
        return sender.flush();
    }
}
