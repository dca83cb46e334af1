package dev.airocbridge.hci.transport;

import static dev.airocbridge.hci.transport.H5Frames.CRC_SIZE;
import static dev.airocbridge.hci.transport.H5Frames.HEADER;

import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.metrics.internal.Counters;
import dev.airocbridge.hci.util.Bytes;
import org.jspecify.annotations.Nullable;

/** Finds and checks H5 frames in a byte stream. An HCI packet is unescaped straight into its ring slot. */
final class H5Decoder {
    private static final int MAX_PAYLOAD = 4095;
    private static final int HUNTING = -1;

    private final PacketSink sink;
    private final Listener listener;
    private final Counters<HciMetric> counters;
    private final byte[] header = new byte[HEADER];
    private final byte[] other = new byte[1 + MAX_PAYLOAD];
    private byte @Nullable [] packet;
    private int filled = HUNTING;
    private int length;
    private int trailer;
    private boolean escaping;

    /** Hears what was decoded. */
    interface Listener {
        /** An intact frame. The packet is its type, then its payload; if claimed, it is the sink's array. */
        void onFrame(int flags, byte[] packet, int size, boolean claimed, long now);

        void onFlowControl(boolean stop, long now);
    }

    H5Decoder(PacketSink sink, Listener listener, Counters<HciMetric> counters) {
        this.sink = sink;
        this.listener = listener;
        this.counters = counters;
    }

    void discardPartial() {
        filled = HUNTING;
    }

    /** Decodes bytes, and returns the index reached, which is short of the end only when the sink has no room. */
    int decode(byte[] bytes, int from, int to, boolean flowControl, long now) {
        byte[] special = H5Frames.escapeTable(flowControl);
        int at = from;
        while (at < to) {
            if (filled >= HEADER && !escaping) {
                byte[] target = packet == null ? choosePacket() : packet;
                if (target == null) {
                    return at;
                }
                at = copyPlainRun(bytes, at, to, target, special);
            }
            if (at < to) {
                onByte(bytes[at++], flowControl, now);
            }
        }
        return to;
    }

    private byte @Nullable [] choosePacket() {
        int type = header[1] & 0x0F;
        boolean hci = (type == Packets.EVENT || type == Packets.ACL) && length < Packets.MAX_SIZE;
        byte[] target = hci ? sink.claim() : other;
        if (target != null) {
            target[0] = (byte) type;
        }
        packet = target;
        return target;
    }

    private int copyPlainRun(byte[] bytes, int from, int to, byte[] target, byte[] special) {
        int limit = Math.min(to, from + HEADER + length - filled);
        int end = H5Frames.plainUntil(bytes, from, limit, special);
        if (end > from) {
            System.arraycopy(bytes, from, target, 1 + filled - HEADER, end - from);
            filled += end - from;
        }
        return end;
    }

    private void onByte(byte value, boolean flowControl, long now) {
        if (flowControl && (value == H5Frames.XON || value == H5Frames.XOFF)) {
            listener.onFlowControl(value == H5Frames.XOFF, now);
        } else if (value == H5Frames.DELIMITER) {
            if (filled > 0) {
                endFrame(now);
            }
            filled = 0;
            trailer = 0;
            packet = null;
            escaping = false;
        } else if (filled == HUNTING) {
            counters.increment(HciMetric.JUNK_BYTES);
        } else if (escaping) {
            escaping = false;
            unescape(value, flowControl);
        } else if (value == H5Frames.ESCAPE) {
            escaping = true;
        } else {
            store(value);
        }
    }

    private void unescape(byte code, boolean flowControl) {
        if (code == H5Frames.ESCAPED_DELIMITER) {
            store(H5Frames.DELIMITER);
        } else if (code == H5Frames.ESCAPED_ESCAPE) {
            store(H5Frames.ESCAPE);
        } else if (flowControl && (code == H5Frames.ESCAPED_XON || code == H5Frames.ESCAPED_XOFF)) {
            store(code == H5Frames.ESCAPED_XON ? H5Frames.XON : H5Frames.XOFF);
        } else {
            dropFrame();
        }
    }

    private void store(byte value) {
        int index = filled++;
        if (index < HEADER) {
            header[index] = value;
            if (filled == HEADER) {
                length = Bytes.u16(header, 1) >>> 4;
                if ((byte) (header[0] + header[1] + header[2] + header[3]) != (byte) 0xFF) {
                    dropFrame();
                }
            }
        } else if (index < HEADER + length && packet != null) {
            packet[1 + index - HEADER] = value;
        } else if (index < HEADER + length + CRC_SIZE) {
            trailer = trailer << 8 | (value & 0xFF);
        } else {
            dropFrame();
        }
    }

    private void endFrame(long now) {
        byte[] whole = packet;
        boolean hasCrc = (header[0] & H5Frames.CRC_PRESENT) != 0;
        if (whole == null
                || escaping
                || filled != HEADER + length + (hasCrc ? CRC_SIZE : 0)
                || (hasCrc && trailer != crcOf(whole))) {
            dropFrame();
        } else {
            listener.onFrame(header[0] & 0xFF, whole, 1 + length, whole != other, now);
        }
    }

    private int crcOf(byte[] whole) {
        return H5Frames.crc(Bytes.u16(header, 0) | Bytes.u16(header, 2) << 16, whole, 1 + length);
    }

    private void dropFrame() {
        counters.increment(HciMetric.H5_BAD_FRAMES);
        filled = HUNTING;
    }
}
