package dev.airocbridge.hci.monitor;

import dev.airocbridge.hci.monitor.internal.EventWords;
import java.time.Duration;

/**
 * Something that a {@link Monitor} has seen: one of the types here, or a {@link Crash}. Immutable. Later releases may add
 * types; applications do not.
 */
public interface MonitorEvent {
    /** When the event reached this computer, counted from the opening of the monitor. The board sends no times. */
    Duration time();

    /**
     * A whole line of text.
     *
     * @param text without its line ending, and as the board sent it, so it can hold control characters
     */
    record Line(Duration time, String text) implements MonitorEvent {}

    /** The application says that it has started. Only some applications do. */
    record Started(Duration time) implements MonitorEvent {}

    /**
     * Bytes that were neither a whole frame nor text.
     *
     * @param sample the first of these bytes in ASCII, with a dot for each unprintable one
     */
    record Skipped(Duration time, long count, String sample) implements MonitorEvent {}

    /** The speed at which the board's bytes make sense, found by listening. */
    record SpeedFound(Duration time, int baud) implements MonitorEvent {}

    /** A crash dump has begun. The {@link Crash} follows when it ends, which can take most of a minute. */
    record DumpBegun(Duration time) implements MonitorEvent {}

    /** An HCI packet between the chip's own host and its controller, or one that the controller sent to the port. */
    final class Hci implements MonitorEvent {
        private final Duration time;
        private final boolean received;
        private final byte[] packet;

        public Hci(Duration time, boolean received, byte[] packet) {
            this.time = time;
            this.received = received;
            this.packet = packet.clone();
        }

        @Override
        public Duration time() {
            return time;
        }

        /** Whether the packet went from the controller to a host. */
        public boolean received() {
            return received;
        }

        /** A copy of the packet, which starts with the H4 type. It can hold link keys. */
        public byte[] packet() {
            return packet.clone();
        }

        /** The packet described in words, without any link key. */
        @Override
        public String toString() {
            return EventWords.packet(packet);
        }
    }

    /** A WICED HCI frame that none of the other events covers, whether its opcode is known or not. */
    final class Frame implements MonitorEvent {
        private final Duration time;
        private final int opcode;
        private final byte[] payload;

        public Frame(Duration time, int opcode, byte[] payload) {
            this.time = time;
            this.opcode = opcode;
            this.payload = payload.clone();
        }

        @Override
        public Duration time() {
            return time;
        }

        /** The WICED HCI opcode: the group in the high byte, and the code in the low one. */
        public int opcode() {
            return opcode;
        }

        /** A copy of the payload. */
        public byte[] payload() {
            return payload.clone();
        }

        /** The opcode, and the meaning if it is known or else the bytes. */
        @Override
        public String toString() {
            return EventWords.frame(opcode, payload);
        }
    }
}
