package dev.airocbridge.hci.transport;

import static dev.airocbridge.hci.time.internal.TimeSource.NEVER;
import static dev.airocbridge.hci.transport.H5Frames.SEQUENCE_MASK;

import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.metrics.internal.Counters;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.util.Bytes;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The three-wire UART transport layer, Core Vol 4, Part D: reliable, ordered delivery on a line that loses bytes.
 *
 * <p>The reader and the writer share the link's state under this object's lock, which is never held during I/O.
 */
public final class H5Transport implements Transport {
    static final int MAX_RETRANSMISSIONS = 12;
    /** The retransmission from which a WAKEUP is sent too. The first is most likely for plain noise. */
    private static final int WAKEUP_FROM = 2;

    /** Time added for USB latency and scheduling, on top of the specification's three packet times. */
    private static final long SLACK = TimeUnit.MILLISECONDS.toNanos(50);

    private static final long LONGEST_BACK_OFF = TimeUnit.MILLISECONDS.toNanos(500);

    /**
     * How long an XOFF is obeyed. Noise can look like XOFF, and an XON can be lost. If we resume too early,
     * retransmission repairs the loss.
     */
    private static final long LONGEST_PAUSE = TimeUnit.SECONDS.toNanos(2);

    private static final byte[] PURE_ACK = {H5Frames.TYPE_ACK};

    private final PacketSource source;
    private final PacketSink sink;
    private final Counters<HciMetric> counters;
    private final H5Decoder decoder;
    private final H5Link link;
    private final H5Window window = new H5Window();
    private volatile LineSettings line;
    private volatile boolean strict;
    private volatile boolean discard;
    private volatile boolean held;
    private volatile long deadline;
    private volatile Runnable onChange = () -> {};
    private int expected;
    private boolean owesAck;
    private final Logger log = LoggerFactory.getLogger(H5Transport.class);
    private int retransmissions;
    private long retransmitAt = NEVER;
    private long pausedUntil;
    private boolean sentXoff;
    private boolean failed;

    /** How far link establishment has come. */
    public enum Stage {
        /** SYNC is unanswered. */
        UNINITIALIZED,
        /** CONFIG is unanswered. */
        INITIALIZED,
        ACTIVE
    }

    /** Makes a transport that starts to send SYNC at once, and goes on without limit: the caller sets the deadline. */
    public H5Transport(
            PacketSource source, PacketSink sink, Counters<HciMetric> counters, H5Config offer, LineSettings line) {
        this.source = source;
        this.sink = sink;
        this.counters = counters;
        this.line = line;
        link = new H5Link(offer);
        decoder = new H5Decoder(sink, new Receiver(), counters);
    }

    public Stage stage() {
        return link.stage();
    }

    /** What the controller agreed to, once the link is active. */
    public H5Config agreed() {
        return link.agreed();
    }

    /** Whether every frame is acknowledged in both directions, though our last may still be in the port's buffer. */
    public synchronized boolean isIdle() {
        return window.isEmpty() && !owesAck;
    }

    /** The action runs on an I/O thread whenever {@link #stage()} may have changed. */
    public void onStageChange(Runnable action) {
        onChange = action;
    }

    /**
     * Sends WAKEUP in place of SYNC until the controller shows that it is on H5 already. To a chip that has just
     * started, a SYNC chooses H5 for good, and it can then no longer be patched.
     */
    public synchronized void knockFirst() {
        link.knockFirst();
    }

    /** Whether knocking has met any H5 message since the last {@link #restart}, which shows that the line is right. */
    public synchronized boolean wasKnockAnswered() {
        return link.wasKnockAnswered();
    }

    /** Tells the transport the line's speed, from which it computes its timeouts. */
    public void setLine(LineSettings settings) {
        line = settings;
    }

    /** Forgets the link and all that is unacknowledged, and starts again with SYNC at the next gather. */
    public synchronized void restart() {
        link.restart();
        window.clear();
        expected = 0;
        owesAck = false;
        retransmissions = 0;
        retransmitAt = NEVER;
        pausedUntil = 0;
        sentXoff = false;
        deadline = 0;
    }

    @Override
    public int decode(byte[] bytes, int from, int to, long now) {
        if (discard) {
            discard = false;
            decoder.discardPartial();
        }
        int at = decoder.decode(bytes, from, to, link.agreed().outOfFrameFlowControl(), now);
        held = at < to;
        return at;
    }

    @Override
    public synchronized int gather(byte[] buffer, long now) {
        if (failed) {
            return 0;
        }
        int at = writeFlowControl(buffer);
        if (now < pausedUntil) {
            deadline = pausedUntil;
            return at;
        }
        boolean active = link.stage() == Stage.ACTIVE;
        if (active && now >= retransmitAt) {
            onTimeout(now);
            if (link.agreed().outOfFrameFlowControl() && !sentXoff) {
                buffer[at++] = H5Frames.XON; // the controller may have taken noise for our XOFF
            }
        }
        boolean blocked =
                link.isPeerAsleep() && window.hasNext(source, link.agreed().window(), now);
        if (blocked && !link.wakePeer()) {
            giveUp(
                    Kind.UNACKNOWLEDGED,
                    "the controller went to sleep, and did not answer " + H5Link.MAX_WAKEUPS
                            + " H5 WAKEUP messages. Check its wake pin, or reset the board.");
        }
        at = link.write(buffer, at, expected << H5Frames.ACK_SHIFT, now);
        if (active && !blocked && !failed) {
            at = writeFrames(buffer, at, now);
        }
        deadline = failed ? NEVER : Math.min(link.deadline(), retransmitAt);
        return at;
    }

    /**
     * Writes XOFF or XON when the receive ring fills or empties. Without RTS/CTS this is how slow callbacks hold the
     * controller back.
     */
    private int writeFlowControl(byte[] buffer) {
        if (held == sentXoff || !link.agreed().outOfFrameFlowControl()) {
            return 0;
        }
        sentXoff = !sentXoff;
        buffer[0] = sentXoff ? H5Frames.XOFF : H5Frames.XON;
        buffer[1] = buffer[0]; // nothing acknowledges these, and a lost XON would stop the link
        return 2;
    }

    private int writeFrames(byte[] buffer, int offset, long now) {
        H5Config config = link.agreed();
        byte[] escapes = H5Frames.escapeTable(config.outOfFrameFlowControl());
        int ack = expected << H5Frames.ACK_SHIFT;
        int at = offset;
        while (buffer.length - at >= H5Frames.MAX_ENCODED && window.hasNext(source, config.window(), now)) {
            if (window.isNextARepeat()) {
                counters.increment(HciMetric.H5_RETRANSMISSIONS);
            }
            at = window.writeNext(buffer, at, ack | (config.crc() ? H5Frames.CRC_PRESENT : 0), escapes);
        }
        if (at == offset && owesAck) {
            at = H5Frames.write(buffer, at, ack, PURE_ACK, PURE_ACK.length, escapes);
        }
        owesAck = false;
        if (retransmitAt == NEVER && window.awaitsAcknowledgement()) {
            retransmitAt = now + timeout();
        }
        return at;
    }

    /**
     * The retransmission timeout. Frames wait behind each other in the adapter, so their own time on the line counts
     * too.
     */
    private long timeout() {
        LineSettings settings = line;
        long bits = (3L * Packets.MAX_SIZE + window.unacknowledgedBytes()) * settings.bitsPerByte();
        long first = SLACK + TimeUnit.SECONDS.toNanos(bits) / settings.baud();
        return Math.max(first, Math.min(first << retransmissions, LONGEST_BACK_OFF));
    }

    private void onTimeout(long now) {
        if (held) { // the acknowledgement may be among the bytes that we have not read
            retransmitAt = now + timeout();
        } else if (retransmissions < MAX_RETRANSMISSIONS) {
            retransmissions++;
            if (log.isDebugEnabled()) {
                log.debug(
                        "H5: no acknowledgement, so sending again, {} of {} times",
                        retransmissions,
                        MAX_RETRANSMISSIONS);
            }
            retransmitAt = NEVER;
            window.rewindAfterTimeout();
            if (retransmissions >= WAKEUP_FROM) {
                link.queueWakeup();
            }
        } else {
            giveUp(
                    Kind.UNACKNOWLEDGED,
                    "an H5 frame was not acknowledged after " + MAX_RETRANSMISSIONS
                            + " retransmissions at " + line.baud()
                            + " baud. The chip may have crashed, or the line is too noisy:"
                            + " reset the board, or lower the baud rate.");
        }
    }

    private void giveUp(Kind kind, String message) {
        failed = true;
        sink.fail(new ControllerException(kind, message));
    }

    @Override
    public long deadline() {
        return deadline;
    }

    @Override
    public void discardPartial() {
        discard = true;
    }

    /** Sets whether a controller's restart is a fault. If not, the link is established again. */
    @Override
    public void setStrict(boolean newStrict) {
        strict = newStrict;
    }

    /** Takes the frame's acknowledgement, and says whether its packet is the next in order. */
    private synchronized boolean accept(int flags, int type, long now) {
        if (link.stage() != Stage.ACTIVE || failed) {
            return false;
        }
        int ack = flags >>> H5Frames.ACK_SHIFT & SEQUENCE_MASK;
        if (window.acknowledge(ack)) {
            retransmissions = 0;
            retransmitAt = window.awaitsAcknowledgement() ? now + timeout() : NEVER;
        } else if (type == H5Frames.TYPE_ACK && window.rewindIfLost(ack)) {
            retransmitAt = now + timeout();
            log.debug("H5: the controller missed a frame, so sending again");
        }
        if ((flags & H5Frames.RELIABLE) == 0) {
            return false;
        }
        link.onPeerAwake();
        owesAck = true; // also for a repeat, which means that our last acknowledgement was lost
        if ((flags & SEQUENCE_MASK) != expected) {
            counters.increment(HciMetric.H5_OUT_OF_SEQUENCE);
            return false;
        }
        expected = (expected + 1) & SEQUENCE_MASK;
        return true;
    }

    /**
     * Handles a link control message. Its acknowledgement field is ignored, as a controller that restarted sends 0
     * there.
     */
    private synchronized void onLinkControl(byte[] packet, int size) {
        if (link.showsReset(packet, size)) {
            if (strict) {
                giveUp(
                        Kind.RESET,
                        "the controller restarted: it sent H5 SYNC on an active link. Suspect its power"
                                + " supply, or a crash of its firmware.");
            }
            restart();
        }
        link.onMessage(packet, size);
    }

    private static boolean hasOwnLength(byte[] packet, int size) {
        return packet[0] == Packets.ACL
                ? size >= Packets.ACL_HEADER && size == Packets.ACL_HEADER + Bytes.u16(packet, 3)
                : size >= Packets.EVENT_HEADER && size == Packets.EVENT_HEADER + Bytes.u8(packet, 2);
    }

    private final class Receiver implements H5Decoder.Listener {
        @Override
        public void onFrame(int flags, byte[] packet, int size, boolean claimed, long now) {
            if (packet[0] == H5Frames.TYPE_LINK_CONTROL) {
                onLinkControl(packet, size);
                onChange.run();
            } else if (accept(flags, packet[0], now)) {
                if (claimed && hasOwnLength(packet, size)) {
                    sink.publish(size, now);
                } else {
                    counters.increment(HciMetric.H5_UNUSABLE_PACKETS);
                }
            }
        }

        @Override
        public void onFlowControl(boolean stop, long now) {
            synchronized (H5Transport.this) {
                pausedUntil = stop ? now + LONGEST_PAUSE : 0;
                if (!stop && retransmitAt != NEVER) {
                    retransmitAt = Math.max(retransmitAt, now + timeout());
                }
            }
        }
    }
}
