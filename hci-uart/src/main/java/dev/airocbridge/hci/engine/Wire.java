package dev.airocbridge.hci.engine;

import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.metrics.internal.Counters;
import dev.airocbridge.hci.port.ByteChannel;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.transport.Transport;
import java.io.IOException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Moves bytes between a channel and a transport. Subclasses decide who does so, and when. */
abstract class Wire {
    /** TCP resends a lost segment after 200 ms at the soonest, and doubles that each time. */
    private static final long NETWORK_PAUSE_NANOS = 2_000_000_000L;

    /**
     * Input floods in when a read this long follows the last one this soon. That is faster than any UART, so it is a
     * backlog or an emulated board, and waking the stack's thread for each read would cost more than the packets do.
     */
    private static final int FLOOD_BYTES = 1024;

    private static final long FLOOD_NANOS = 500_000;

    // Small, because jSerialComm copies a whole array on each call.
    private final byte[] input = new byte[4096];
    private final byte[] output = new byte[16 * 1024];

    final Parts parts;
    volatile Transport transport;
    volatile @Nullable ByteTap tap;
    volatile boolean held;
    volatile boolean stopped;
    private int inputAt;
    private int inputEnd;
    private long lastInput;

    /** The objects that a wire connects. */
    record Parts(
            String name,
            ByteChannel channel,
            RxRing ring,
            EventLoop loop,
            Counters<HciMetric> counters,
            Consumer<ControllerException> onFault) {}

    Wire(Parts parts, Transport transport) {
        this.parts = parts;
        this.transport = transport;
    }

    abstract void start();

    /** Asks for the transport's pending output to be written soon. Any thread; never blocks. */
    abstract void kick();

    /** Wakes the reader, which paused on a full ring, once the stack's thread has freed slots. */
    abstract void resume();

    abstract boolean isWriteBlocked();

    void stop() {
        stopped = true;
    }

    /** Decodes what is left of the last read, or else reads once. Returns false if nothing came. */
    final boolean receive() throws IOException {
        boolean flood = false;
        if (inputAt == inputEnd) {
            int count = parts.channel().read(input);
            if (count == 0) {
                return false;
            }
            long before = lastInput;
            lastInput = parts.loop().nanoTime();
            flood = count >= FLOOD_BYTES && lastInput - before < FLOOD_NANOS;
            inputAt = 0;
            inputEnd = count;
            parts.counters().increment(HciMetric.READS);
            parts.counters().add(HciMetric.BYTES_READ, count);
            ByteTap listener = tap;
            if (listener != null) {
                listener.onBytes(input, count);
            }
        }
        inputAt = transport.decode(input, inputAt, inputEnd, parts.loop().nanoTime());
        setHeld(inputAt < inputEnd);
        int backlog = parts.ring().backlog();
        if (flood && backlog < RxRing.SLOTS / 2) {
            parts.loop().wakeSoon();
        } else if (backlog > 0) {
            parts.loop().wake();
        }
        return true;
    }

    /** Only a UART loses bytes; on a socket the rest of a packet is merely late. Behind a network it can be either. */
    final void onSilence() {
        ByteChannel channel = parts.channel();
        if (channel.isUart() && (!channel.isRemote() || parts.loop().nanoTime() - lastInput > NETWORK_PAUSE_NANOS)) {
            transport.onSilence();
        }
    }

    /** Gathers and writes once. Returns false if there was nothing to send. */
    final boolean transmit(long now) throws IOException {
        int length = transport.gather(output, now);
        if (length == 0) {
            return false;
        }
        parts.channel().write(output, length);
        parts.counters().increment(HciMetric.WRITES);
        parts.counters().add(HciMetric.BYTES_WRITTEN, length);
        return true;
    }

    final void lose(Exception cause) {
        if (cause instanceof ControllerException explained) {
            parts.onFault().accept(explained);
            return;
        }
        parts.onFault()
                .accept(new ControllerException(
                        ControllerException.Kind.PORT_LOST,
                        parts.name() + " was lost (" + cause.getMessage() + "). " + adviceOnLoss(),
                        cause));
    }

    private String adviceOnLoss() {
        if (!parts.channel().isUart()) {
            return "Check that the bridge is running, and has no other client.";
        }
        return parts.channel().isRemote()
                ? "Check the network and the server, and that the board is still plugged in there."
                : "The board was probably unplugged or lost power; check the cable and the hub.";
    }

    private void setHeld(boolean nowHeld) {
        if (nowHeld == held) {
            return;
        }
        held = nowHeld;
        if (nowHeld) {
            parts.counters().increment(HciMetric.READER_HOLDS);
            if (parts.counters().get(HciMetric.READER_HOLDS) == 1) {
                LoggerFactory.getLogger(Wire.class)
                        .warn("{}: callbacks are behind; reading pauses until they catch up", parts.name());
            }
        }
    }
}
