package dev.airocbridge.att.internal;

import dev.airocbridge.att.Claim;
import dev.airocbridge.att.SendResult;
import dev.airocbridge.hci.acl.PduSource;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.l2cap.CreditChannel;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The send queue of ATT's values, carrying an application's SDUs on a credit-based channel instead. The ring is made on
 * first use. Any thread, unless noted.
 */
public final class SduStream implements PduSource {
    private final CreditChannel channel;
    private final OrderedStream stream;

    // Each counter is written by the I/O thread alone.
    private final AtomicLong sdus = new AtomicLong();
    private final AtomicLong bytes = new AtomicLong();
    private final AtomicLong congestions = new AtomicLong();

    private volatile @Nullable Producer producer;

    public SduStream(CreditChannel channel, int queueBytes) {
        this.channel = channel;
        // The peer can raise an enhanced channel's MTU at any time.
        int maxLength = channel.isEnhanced() ? CreditChannel.MAX_SDU : channel.sendMtu();
        stream = new OrderedStream(
                channel, () -> new SendQueue(channel, ValueRing.forLongRecords(queueBytes, maxLength), SduDrain::new));
    }

    private Producer producer() {
        Producer existing = producer;
        if (existing == null) { // threads that race here get the same queue
            existing = new SduProducer(stream.queue());
            producer = existing;
        }
        return existing;
    }

    public SendResult send(byte[] sdu, int offset, int length, Duration timeout) {
        return producer().send(sdu, offset, length, timeout);
    }

    public SendResult claim(int length, Claim claim, Duration timeout) {
        return producer().claim(length, claim, timeout);
    }

    public boolean isCongested() {
        Producer existing = producer;
        return existing != null && existing.isCongested();
    }

    public Registration onCongestion(Consumer<? super Boolean> listener) {
        return producer().onCongestion(listener);
    }

    /** Runs the action on the loop once the controller has transmitted all that is queued now. Stack thread. */
    public void whenTransmitted(Runnable action) {
        stream.whenTransmitted(action);
    }

    /** Wakes those who wait for room, and returns the number of SDUs that were still queued. Stack thread. */
    public int onClosed() {
        stream.onClosed();
        return stream.queuedValues();
    }

    public long sdusSent() {
        return sdus.get();
    }

    public long bytesSent() {
        return bytes.get();
    }

    public long congestions() {
        return congestions.get();
    }

    @Override
    public int peek() {
        return stream.peek(0);
    }

    @Override
    public void take(byte[] target, int offset) {
        stream.take(target, offset);
    }

    private final class SduProducer extends Producer {
        SduProducer(SendQueue queue) {
            super(channel.link().loop().time(), queue, 0);
        }

        @Override
        long tryReserve(int length) {
            if (!channel.isOpen() || !channel.link().acl().isOpen()) {
                return encode(SendResult.CLOSED);
            }
            if (length > channel.sendMtu()) {
                return encode(SendResult.TOO_LONG);
            }
            long record = queue.tryClaim(ValueRing.cellsFor(length));
            return record == ValueRing.FULL ? encode(SendResult.CONGESTED) : record;
        }
    }

    /** Each record is one SDU. */
    private final class SduDrain implements SendQueue.Drain {
        private final ValueRing ring;
        private long head;
        private int length;

        SduDrain(ValueRing ring) {
            this.ring = ring;
        }

        @Override
        public int plan(int packingBudget) {
            while (ring.isPublished(head)) {
                length = ring.length(head);
                if (ring.kind(head) != ValueRing.ABANDONED) {
                    return length == 0 ? CreditChannel.EMPTY_SDU : length;
                }
                advance();
            }
            return 0;
        }

        @Override
        public long head() {
            return head;
        }

        @Override
        public void take(byte[] target, int offset) {
            System.arraycopy(ring.bytes, ring.offset(head) + ValueRing.HEADER, target, offset, length);
            sdus.setRelease(sdus.getPlain() + 1);
            bytes.setRelease(bytes.getPlain() + length);
            advance();
        }

        private void advance() {
            head += ValueRing.cellsFor(length);
            ring.consumeUpTo(head);
        }

        @Override
        public void onCongestionEnded() {
            congestions.incrementAndGet();
        }
    }
}
