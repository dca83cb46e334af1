package dev.airocbridge.emulator.internal.framing;

import dev.airocbridge.emulator.internal.line.Timeline;
import dev.airocbridge.emulator.internal.line.Uart;
import dev.airocbridge.hci.util.Bytes;
import java.util.Arrays;

/** The UART transport, Core Vol 4, Part A. After an error it looks for a Reset command, as section 4 requires. */
public final class H4Framing implements Framing {
    private static final byte[] RESET = {COMMAND, 0x03, 0x0C, 0x00};
    private static final int LONGEST_DATA = 4096;

    /** A packet that pauses for this long was left unfinished by a host that has gone. */
    private static final long PARTIAL_PACKET_TIMEOUT = Timeline.SECOND;

    private final Uart uart;
    private final Listener listener;
    private final byte[] packet = new byte[5 + LONGEST_DATA];
    private int filled;
    private long lastByte;
    private boolean hunting;

    /** What the transport reports to the chip. Arrays are reused after the call. */
    public interface Listener {
        void packet(byte[] bytes, int length);

        /** Called when these bytes start no packet. */
        void framingLost(byte[] start);

        /** Called with bytes that belong to no packet. */
        void skipped(byte[] bytes, int offset, int length);
    }

    public H4Framing(Uart uart, Listener listener) {
        this.uart = uart;
        this.listener = listener;
    }

    @Override
    public int span(byte[] bytes, int offset, int length) {
        if (hunting) {
            return 1;
        }
        int missing = filled == 0 ? size(bytes, offset, length) : size(packet, 0, filled) - filled;
        return Math.max(1, Math.min(length, missing));
    }

    @Override
    public void receive(byte[] bytes, int offset, int length) {
        long now = uart.timeline().now();
        if (now - lastByte > PARTIAL_PACKET_TIMEOUT + uart.duration(length)
                && !uart.inbound().isUnbroken()) {
            filled = 0;
        }
        lastByte = now;
        for (int at = offset, end = offset + length; at < end; ) {
            int count = hunting ? hunt(bytes[at]) : collect(bytes, at, end - at);
            if (hunting) {
                listener.skipped(bytes, at, count);
            }
            at += count;
        }
    }

    private int collect(byte[] bytes, int offset, int length) {
        int count = Math.min(span(bytes, offset, length), packet.length - filled);
        System.arraycopy(bytes, offset, packet, filled, count);
        filled += count;
        int size = size(packet, 0, filled);
        if (size == 0 || size > packet.length) {
            listener.framingLost(Arrays.copyOf(packet, Math.min(filled, 5)));
            filled = 0;
            hunting = true;
        } else if (filled == size) {
            filled = 0;
            listener.packet(packet, size);
        }
        return count;
    }

    private int hunt(byte next) {
        if (next == RESET[filled]) {
            filled++;
        } else {
            filled = next == RESET[0] ? 1 : 0;
        }
        if (filled == RESET.length) {
            filled = 0;
            hunting = false;
            listener.packet(RESET, RESET.length);
        }
        return 1;
    }

    /** The size of the packet, or of its header while that is incomplete; 0 for a type that no host sends. */
    static int size(byte[] bytes, int offset, int available) {
        return switch (bytes[offset]) {
            case COMMAND, SCO -> available < 4 ? 4 : 4 + Bytes.u8(bytes, offset + 3);
            case ACL, ISO -> available < 5 ? 5 : 5 + Bytes.u16(bytes, offset + 3);
            default -> 0;
        };
    }

    @Override
    public void send(byte[] bytes, long number) {
        uart.outbound().send(bytes, number);
    }

    @Override
    public void afterSent(Runnable task) {
        task.run();
    }

    @Override
    public boolean isCongested() {
        return uart.outbound().isCongested();
    }
}
