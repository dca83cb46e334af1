package dev.airocbridge.hci.transport;

import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.metrics.internal.Counters;
import dev.airocbridge.hci.spec.Event;
import dev.airocbridge.hci.util.Bytes;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The UART transport layer, Core Vol 4, Part A: a type byte, then the packet.
 *
 * <p>H4 has no checksum. A lost byte shows as a run of junk, an impossible header or a packet that never ends. By then
 * credits or events may be gone too, so in strict mode that is a fault, while a few stray bytes are only counted.
 */
public final class H4Transport implements Transport {
    /** Broadcom's diagnostic packets have this type and a fixed size. */
    private static final int DIAGNOSTIC = 0x07;

    private static final int DIAGNOSTIC_SIZE = 64;
    /**
     * The longest run of stray bytes that is tolerated. Chips emit one or two; a packet read from the wrong place
     * starts with more.
     */
    private static final int MAX_STRAY_BYTES = 3;

    private static final int MAX_SILENT_READS = 10;
    private static final int LAST_STANDARD_EVENT = 0x5F;

    private final PacketSource source;
    private final PacketSink sink;
    private final Counters<HciMetric> counters;
    private volatile boolean strict;
    private volatile boolean discard;

    private byte @Nullable [] packet;
    private int filled;
    private int wanted;
    private boolean inHeader;
    private int junkRun;
    private int silentReads;
    private boolean lost;

    public H4Transport(PacketSource source, PacketSink sink, Counters<HciMetric> counters) {
        this.source = source;
        this.sink = sink;
        this.counters = counters;
    }

    @Override
    public int gather(byte[] buffer, long now) {
        int length = 0;
        while (buffer.length - length >= Packets.MAX_SIZE) {
            int size = source.poll(buffer, length, now);
            if (size == 0) {
                break;
            }
            length += size;
        }
        return length;
    }

    @Override
    public int decode(byte[] bytes, int from, int to, long now) {
        applyDiscard();
        silentReads = 0;
        int at = from;
        while (at < to && !lost) {
            byte[] target = packet;
            if (target == null) {
                int size = firstPartSize(bytes[at]);
                if (size == 0) {
                    junk();
                    at++;
                    continue;
                }
                target = sink.claim();
                if (target == null) {
                    return at;
                }
                packet = target;
                filled = 0;
                wanted = size;
                inHeader = true;
            }
            int count = Math.min(wanted - filled, to - at);
            System.arraycopy(bytes, at, target, filled, count);
            at += count;
            filled += count;
            if (filled == wanted) {
                onPartComplete(target, now);
            }
        }
        return to;
    }

    /**
     * The bytes to read first for this packet type, or 0 for junk. Noise at a wrong speed is full of 07, so a
     * diagnostic packet counts only on a line that is in step.
     */
    private int firstPartSize(byte type) {
        return switch (type) {
            case Packets.ACL -> Packets.ACL_HEADER;
            case Packets.EVENT -> Packets.EVENT_HEADER;
            case DIAGNOSTIC -> strict && junkRun == 0 ? DIAGNOSTIC_SIZE : 0;
            default -> 0;
        };
    }

    private void onPartComplete(byte[] target, long now) {
        if (inHeader && target[0] != DIAGNOSTIC) {
            int length = target[0] == Packets.ACL ? aclLength(target) : eventLength(target);
            if (length < 0) {
                rejectHeader(target, now);
                return;
            }
            inHeader = false;
            wanted += length;
        }
        if (filled == wanted) {
            packet = null;
            junkRun = 0;
            if (target[0] != DIAGNOSTIC) {
                sink.publish(filled, now);
            }
        }
    }

    private static int aclLength(byte[] header) {
        int word = Bytes.u16(header, 1);
        int length = Bytes.u16(header, 3);
        boolean possible = word >>> 15 == 0
                && (word & Packets.HANDLE_MASK) <= Packets.MAX_HANDLE
                && length <= Packets.MAX_ACL_DATA;
        return possible ? length : -1;
    }

    private static int eventLength(byte[] header) {
        int code = Bytes.u8(header, 1);
        int length = Bytes.u8(header, 2);
        boolean possible = switch (code) {
            case 0x00 -> false;
            case Event.CONNECTION_REQUEST -> length == 10; // a stray 04 before an event reads as this code
            case Event.DISCONNECTION_COMPLETE, Event.COMMAND_STATUS -> length == 4;
            case Event.COMMAND_COMPLETE -> length >= 3;
            case Event.NUMBER_OF_COMPLETED_PACKETS -> length % 4 == 1;
            default -> code <= LAST_STANDARD_EVENT || code >= 0xFE;
        };
        return possible ? length : -1;
    }

    /** The type byte was junk, and a real packet may start in the bytes that were taken for its header. */
    private void rejectHeader(byte[] header, long now) {
        byte[] rest = Arrays.copyOfRange(header, 1, filled);
        packet = null;
        junk();
        decode(rest, 0, rest.length, now);
    }

    private void junk() {
        counters.increment(HciMetric.JUNK_BYTES);
        if (!strict) {
            junkRun = 0;
        } else if (++junkRun > MAX_STRAY_BYTES) {
            loseFraming("bytes arrived that belong to no packet");
        }
    }

    @Override
    public boolean isMidPacket() {
        return packet != null;
    }

    @Override
    public void onSilence() {
        applyDiscard();
        if (packet != null && ++silentReads >= MAX_SILENT_READS) {
            dropPartial();
            if (strict) {
                loseFraming("a packet stopped short of its length");
            }
        }
    }

    @Override
    public void discardPartial() {
        discard = true;
    }

    @Override
    public void setStrict(boolean newStrict) {
        strict = newStrict;
    }

    private void applyDiscard() {
        if (discard) {
            discard = false;
            dropPartial();
        }
    }

    private void dropPartial() {
        if (packet != null) {
            counters.add(HciMetric.JUNK_BYTES, filled);
            packet = null;
        }
        junkRun = 0;
    }

    private void loseFraming(String symptom) {
        lost = true;
        counters.increment(HciMetric.FRAMING_LOSSES);
        sink.fail(new ControllerException(
                ControllerException.Kind.FRAMING_LOST,
                "H4 framing was lost: " + symptom + ". Bytes go missing without RTS/CTS or at too high a speed;"
                        + " check the flow control wiring, or try a lower baud rate or H5."));
    }
}
