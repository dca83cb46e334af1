package dev.airocbridge.emulator.internal.framing;

import dev.airocbridge.emulator.internal.line.Alarm;
import dev.airocbridge.emulator.internal.line.Outbound;
import dev.airocbridge.emulator.internal.line.Timeline;
import dev.airocbridge.emulator.internal.line.Uart;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** H5's reliable packets in both directions, Core Vol 4, Part D, 6. It lasts for one establishment of the link. */
final class H5Window {
    /** The frame size from which Tmax is computed: one with a full BR/EDR packet. */
    private static final int LONGEST_FRAME = 1033;

    /** Time added to the retransmission timeout for a host's scheduling and its USB round trip. */
    private static final long SLACK = 20 * Timeline.MILLISECOND;

    private static final int MOST_DOUBLINGS = 3;

    int size = 1;

    private final Uart uart;
    private final Wire wire;
    private final Alarm resend;
    private final Alarm flush;
    private final List<Packet> unacknowledged = new ArrayList<>();
    private final Queue<Packet> waiting = new ArrayDeque<>();
    private final Queue<Receipt> receipts = new ArrayDeque<>();
    private int onWire;
    private int waitingBytes;
    private int oldest;
    private int resends;
    private long received;
    private long receipted;
    private long knownToHost;
    private boolean acknowledgementDue;
    private @Nullable Packet last;

    /** The layer below. */
    interface Wire {
        /** False while the host sleeps or has sent XOFF. */
        boolean isReady();

        void transmit(int sequence, boolean reliable, int type, byte[] payload, long number);
    }

    private static final class Packet {
        final int type;
        final byte[] payload;
        final long number;
        Runnable onAcknowledged = () -> {};

        Packet(byte[] packet, long number) {
            this.type = packet[0];
            this.payload = Arrays.copyOfRange(packet, 1, packet.length);
            this.number = number;
        }
    }

    /** The burst with this serial number told the host that so many packets had arrived. */
    private record Receipt(long burst, long received) {}

    H5Window(Uart uart, Wire wire) {
        this.uart = uart;
        this.wire = wire;
        this.resend = uart.timeline().alarm(this::resendAll);
        this.flush = uart.timeline().alarm(this::flush);
    }

    int expected() {
        return (int) (received & 7);
    }

    boolean isIdle() {
        return unacknowledged.isEmpty() && waiting.isEmpty();
    }

    boolean isCongested() {
        return waitingBytes >= Outbound.CHIP_BUFFER;
    }

    /** Queues a packet. It is dropped if the queue is full, as when the host has long stopped acknowledging. */
    void send(byte[] packet, long number) {
        if (waitingBytes < Outbound.MOST_QUEUED) {
            last = new Packet(packet, number);
            waiting.add(last);
            waitingBytes += last.payload.length;
            resume();
        }
    }

    void afterSent(Runnable task) {
        if (last == null || isIdle()) {
            task.run();
        } else {
            last.onAcknowledged = task;
        }
    }

    void acknowledge(int next) {
        int count = (next - oldest) & 7;
        if (count == 0 || count > unacknowledged.size()) {
            return;
        }
        for (int i = 0; i < count; i++) {
            unacknowledged.remove(0).onAcknowledged.run();
        }
        oldest = next;
        onWire = Math.max(0, onWire - count);
        resends = 0;
        resend.cancel();
        resume();
    }

    /**
     * Whether a new packet would exceed the host's window, going by the acknowledgements that had reached the host when
     * it wrote.
     */
    boolean isOverrun() {
        while (!receipts.isEmpty() && receipts.element().burst <= uart.inbound().burstsSeenByHost()) {
            knownToHost = receipts.remove().received;
        }
        return received - knownToHost >= size;
    }

    /** Returns false for a packet out of sequence, which is acknowledged all the same. */
    boolean accept(int sequence) {
        boolean fresh = sequence == expected();
        received += fresh ? 1 : 0;
        acknowledgementDue = true;
        resume();
        return fresh;
    }

    /** Sends at the end of this instant, so that an acknowledgement can ride on the reply. */
    void resume() {
        if (!flush.isSet()) {
            flush.after(0);
        }
    }

    void stop() {
        resend.cancel();
        flush.cancel();
    }

    private void flush() {
        if ((isIdle() && !acknowledgementDue) || !wire.isReady()) {
            return;
        }
        while (unacknowledged.size() < size && !waiting.isEmpty()) {
            waitingBytes -= waiting.element().payload.length;
            unacknowledged.add(waiting.remove());
        }
        long firstBurst = uart.outbound().burstsSent() + 1;
        if (acknowledgementDue && onWire == unacknowledged.size()) {
            wire.transmit(0, false, H5Frame.ACKNOWLEDGEMENT, new byte[0], 0);
        }
        for (; onWire < unacknowledged.size(); onWire++) {
            Packet packet = unacknowledged.get(onWire);
            wire.transmit((oldest + onWire) & 7, true, packet.type, packet.payload, packet.number);
        }
        if (acknowledgementDue && received > receipted) {
            receipts.add(new Receipt(firstBurst, received));
            receipted = received;
        }
        acknowledgementDue = false;
        if (onWire > 0 && !resend.isSet()) {
            long timeout = 3 * uart.duration(LONGEST_FRAME) + uart.outbound().latency() + SLACK;
            resend.at(uart.outbound().idleFrom() + (timeout << Math.min(resends / 2, MOST_DOUBLINGS)));
        }
    }

    /** Retransmits the unacknowledged packets, unless the host is not reading. */
    private void resendAll() {
        resends++;
        if (uart.outbound().isFlowing()) {
            onWire = 0;
        }
        flush();
    }
}
