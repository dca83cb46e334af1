package dev.airocbridge.emulator.internal.line;

import dev.airocbridge.hci.port.LineSettings;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** The line from the host to the chip. Each packet is handed on when its last byte would have arrived. */
public final class Inbound {
    private static final int DRIVER_BUFFER = 32 * 1024;
    private static final int STALLED_BUFFER = 4096;

    private final Uart uart;
    private final Timeline timeline;
    private final Alarm arrival;
    private final LineFaults faults;
    private final Queue<Write> writes = new ArrayDeque<>();
    private Receiver receiver = Receiver.DEAF;
    private boolean unbroken;
    private int position;
    private int queued;
    private long idleFrom;
    private long seenByHost;
    private long burstsSeenByHost;

    @SuppressWarnings("ArrayRecordComponent") // private, and never compared
    private record Write(
            byte[] bytes, @Nullable LineSettings settings, long time, long seen, long burstsSeen, long faultsBefore) {}

    Inbound(Uart uart) {
        this.uart = uart;
        this.timeline = uart.timeline;
        this.arrival = timeline.alarm(this::deliver);
        this.faults = new LineFaults(uart.random.split());
    }

    public LineFaults faults() {
        return faults;
    }

    public void listen(Receiver listener) {
        receiver = listener;
    }

    /** The number of the last packet that had reached the host when it wrote the bytes now being received. */
    public long seenByHost() {
        return seenByHost;
    }

    /**
     * How many bursts, as {@link Outbound#burstsSent()} counts them, had reached the host when it wrote those bytes.
     */
    public long burstsSeenByHost() {
        return burstsSeenByHost;
    }

    /** The injected faults, without those in bytes that are still on their way. Bytes are damaged as they are written. */
    public long faultsArrived() {
        Write next = writes.peek();
        return next == null ? faults.injected() : next.faultsBefore;
    }

    /** Whether the line was never seen idle before the latest bytes, so that any pause was the emulator's own. */
    public boolean isUnbroken() {
        return unbroken;
    }

    void setUnbroken(boolean on) {
        unbroken = on;
    }

    /** Whether a writer has to wait. */
    boolean isFull() {
        return queued >= (uart.isStalled() ? STALLED_BUFFER : DRIVER_BUFFER);
    }

    int queued() {
        return queued;
    }

    void write(byte[] buffer, int length, @Nullable LineSettings settings) {
        if (uart.isStalled() && settings != null && !settings.flowControl()) {
            return; // nothing holds this host back, so its bytes are lost
        }
        long faultsBefore = faults.injected();
        byte[] bytes = faults.damage(Arrays.copyOf(buffer, length));
        if (bytes.length == 0) {
            return;
        }
        long time = uart.paced ? timeline.hostTime() : timeline.now();
        writes.add(new Write(
                bytes,
                settings,
                time,
                uart.outbound().delivered(),
                uart.outbound().burstsDelivered(),
                faultsBefore));
        queued += bytes.length;
        if (!arrival.isSet()) {
            resume();
        }
    }

    void resume() {
        Write write = writes.peek();
        if (write != null) {
            arrival.at(endOf(write, span(write)));
        }
    }

    void clear() {
        writes.clear();
        position = 0;
        queued = 0;
    }

    private void deliver() {
        for (Write write = writes.peek(); write != null && !uart.outbound().isOverfull(); write = writes.peek()) {
            int count = span(write);
            long end = endOf(write, count);
            if (end > timeline.now()) {
                arrival.at(end);
                return;
            }
            int offset = position;
            idleFrom = end;
            queued -= count;
            position += count;
            if (position == write.bytes.length) {
                writes.remove();
                position = 0;
            }
            if (uart.hears(write.settings, write.bytes, offset)) {
                seenByHost = write.seen;
                burstsSeenByHost = write.burstsSeen;
                receiver.receive(write.bytes, offset, count);
            } else {
                receiver.garbled();
            }
        }
    }

    private int span(Write write) {
        return receiver.span(write.bytes, position, write.bytes.length - position);
    }

    private long endOf(Write write, int count) {
        long start = Math.max(Math.max(idleFrom, write.time), uart.stalledUntil());
        return start + uart.duration(count, write.settings == null ? uart.baud() : write.settings.baud());
    }
}
