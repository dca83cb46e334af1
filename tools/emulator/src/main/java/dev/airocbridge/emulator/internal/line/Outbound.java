package dev.airocbridge.emulator.internal.line;

import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.port.LineSettings.Parity;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** The line from the chip to the host: wire time, the USB bridge's delay, and RTS/CTS. */
public final class Outbound {
    /** With this much waiting for the wire, the chip takes nothing more from the air. */
    public static final int CHIP_BUFFER = 2048;

    /** With this much unread, the chip stops reading too, so that memory stays bounded. */
    public static final int MOST_QUEUED = 256 * 1024;

    private static final long FIRST_RETRY = 200 * Timeline.MICROSECOND;
    private static final long LAST_RETRY = 20 * Timeline.MILLISECOND;
    private static final long SPLIT_GAP = 20 * Timeline.MICROSECOND;
    private static final int MARGINAL_BYTES_PER_ERROR = 200;

    private final Uart uart;
    private final Timeline timeline;
    private final long latency;
    private final Alarm due;
    private final LineFaults faults;
    private final Queue<Burst> bursts = new ArrayDeque<>();
    private final byte[] batch = new byte[4096];
    private int batchStart;
    private int batchEnd;
    private int position;
    private int queued;
    private long idleFrom;
    private long delivered;
    private long burstsSent;
    private long burstsDelivered;
    private long retry;
    private boolean split;

    @SuppressWarnings("ArrayRecordComponent") // private, and never compared
    private record Burst(byte[] bytes, int baud, Parity parity, long due, long number) {}

    Outbound(Uart uart, long latency) {
        this.uart = uart;
        this.timeline = uart.timeline;
        this.latency = latency;
        this.due = timeline.alarm(this::deliver);
        due.urgent = true;
        timeline.noteLatency(latency);
        this.faults = new LineFaults(uart.random.split());
    }

    public LineFaults faults() {
        return faults;
    }

    public long latency() {
        return latency;
    }

    /** When the last byte that has been sent will have left the chip. */
    public long idleFrom() {
        return Math.max(idleFrom, timeline.now());
    }

    /** Makes the host get its bytes in small pieces of random size. */
    public void setSplit(boolean on) {
        split = on;
    }

    /**
     * Sends bytes to the host. The array is kept, so the caller must not change it. The number is that of the HCI
     * packet inside, or 0.
     */
    public void send(byte[] packet, long number) {
        if (isOverfull() && number == 0) {
            return;
        }
        byte[] bytes = faults.damage(uart.isMarginal(uart.baud()) ? marginal(packet) : packet);
        idleFrom = Math.max(idleFrom(), uart.stalledUntil()) + uart.duration(bytes.length);
        bursts.add(new Burst(bytes, uart.baud(), uart.parity(), idleFrom + latency, number));
        burstsSent++;
        queued += bytes.length;
        if (!due.isSet()) {
            resume();
        }
    }

    public boolean isCongested() {
        if (!isFlowing()) {
            return queued >= CHIP_BUFFER;
        }
        return uart.paced ? idleFrom - timeline.now() > uart.duration(CHIP_BUFFER) : queued >= MOST_QUEUED / 4;
    }

    /** False while the host's driver is full or the chip is stalled. */
    public boolean isFlowing() {
        return retry == 0 && !uart.isStalled();
    }

    /** How often {@link #send} has taken something. */
    public long burstsSent() {
        return burstsSent;
    }

    long burstsDelivered() {
        return burstsDelivered;
    }

    boolean isOverfull() {
        return queued >= MOST_QUEUED;
    }

    long delivered() {
        return delivered;
    }

    void resume() {
        Burst next = bursts.peek();
        if (batchStart < batchEnd) {
            due.at(uart.stalledUntil());
        } else if (next != null) {
            due.at(Math.max(next.due, uart.stalledUntil()));
        }
    }

    /** Forgets what has not reached the host. */
    public void clear() {
        bursts.clear();
        burstsDelivered = burstsSent;
        batchStart = 0;
        batchEnd = 0;
        position = 0;
        queued = 0;
        retry = 0;
        idleFrom = 0;
        due.cancel();
    }

    private void deliver() {
        boolean wasOverfull = isOverfull();
        HostEnd host = uart.host();
        LineSettings settings = host == null ? null : host.settings();
        if (batchStart == batchEnd) {
            gather(settings);
        }
        if (uart.paced) {
            timeline.handOver();
        }
        int left = batchEnd - batchStart;
        int count = split ? Math.min(left, 1 + uart.random.nextInt(16)) : left;
        int taken = host == null || count == 0 ? count : host.offer(batch, batchStart, count);
        boolean heldOff = taken < count && (settings == null || settings.flowControl());
        batchStart += heldOff ? taken : count; // without RTS/CTS a full driver loses the rest
        retry = heldOff ? Math.min(LAST_RETRY, taken > 0 ? FIRST_RETRY : Math.max(FIRST_RETRY, 2 * retry)) : 0;
        if (heldOff || count < left) {
            due.after(heldOff ? retry : SPLIT_GAP);
        } else {
            resume();
        }
        if (wasOverfull && !isOverfull()) {
            uart.inbound().resume();
        }
    }

    /** Collects all that is due, so that it costs one system call. */
    private void gather(@Nullable LineSettings settings) {
        batchStart = 0;
        batchEnd = 0;
        for (Burst burst = bursts.peek(); burst != null && burst.due <= timeline.now(); burst = bursts.peek()) {
            int count = Math.min(burst.bytes.length - position, batch.length - batchEnd);
            if (settings == null || uart.agree(settings, burst.baud, burst.parity)) {
                System.arraycopy(burst.bytes, position, batch, batchEnd, count);
                batchEnd += count;
            } else {
                garble(count * Math.min(4.0, (double) settings.baud() / burst.baud));
            }
            position += count;
            queued -= count;
            if (position < burst.bytes.length) {
                return;
            }
            position = 0;
            burstsDelivered++;
            delivered = Math.max(delivered, bursts.remove().number);
        }
    }

    /** Adds the bytes that a UART at the wrong rate would see: long runs of equal bits. */
    private void garble(double count) {
        for (int i = 0; i < count && batchEnd < batch.length; i++) {
            batch[batchEnd++] = (byte) (0xFF << (1 + uart.random.nextInt(8)));
        }
    }

    private byte[] marginal(byte[] packet) {
        byte[] bytes = packet.clone();
        for (int i = 0; i < bytes.length; i++) {
            if (uart.random.nextInt(MARGINAL_BYTES_PER_ERROR) == 0) {
                bytes[i] = (byte) (bytes[i] ^ 0x80);
                faults.note();
            }
        }
        return bytes;
    }
}
