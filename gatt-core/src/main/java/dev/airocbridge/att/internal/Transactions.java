package dev.airocbridge.att.internal;

import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.gap.DisconnectReason;
import dev.airocbridge.gap.DisconnectedException;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Timer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Queue;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Requests or indications, one at a time, each with 30 s for its answer: Core Vol 3, Part F, 3.3. Stack thread. */
final class Transactions {
    static final Duration TIMEOUT = Duration.ofSeconds(30);

    /** Stands for "no transaction" in place of an opcode. */
    static final int NONE = -1;

    private static final Duration BACKLOG_CHECK = Duration.ofSeconds(1);

    /** A Read By Type Request for include declarations, over every handle. */
    private static final byte[] INCLUDE_SEARCH = {0x08, 0x01, 0x00, (byte) 0xFF, (byte) 0xFF, 0x02, 0x28};

    private final EventLoop loop;
    private final Function<byte[], LongSupplier> sender;
    private final Consumer<Transactions> onTimeout;
    private final Queue<Entry> waiting = new ArrayDeque<>();
    private final Timer deadline;
    private @Nullable Entry current;
    private @Nullable RuntimeException failure;
    private LongSupplier backlog = () -> 0;
    private long lastBacklog;
    private long expiry;
    private boolean held;

    private static final class Entry {
        final byte[] pdu;
        final Pending<byte[]> answer;

        Entry(byte[] pdu, Pending<byte[]> answer) {
            this.pdu = pdu;
            this.answer = answer;
        }
    }

    /** {@code sender} queues a PDU, and returns a gauge of how much must still be sent before it. */
    Transactions(EventLoop loop, Function<byte[], LongSupplier> sender, Consumer<Transactions> onTimeout) {
        this.loop = loop;
        this.sender = sender;
        this.onTimeout = onTimeout;
        this.deadline = loop.newTimer(this::watch);
    }

    Pending<byte[]> add(byte[] pdu) {
        if (failure != null) {
            return loop.failed(failure);
        }
        Entry entry = new Entry(pdu, loop.newPending());
        waiting.add(entry);
        advance();
        return entry.answer;
    }

    /** Pauses or resumes the starting of transactions. */
    void hold(boolean on) {
        held = on;
        advance();
    }

    /** The opcode that awaits its answer, or {@link #NONE}. */
    int outstandingOpcode() {
        return current == null ? NONE : current.pdu[0] & 0xFF;
    }

    String describeOutstanding() {
        return current == null ? "nothing" : PduText.describe(current.pdu);
    }

    /**
     * Names the option that leaves the unanswered request out, if there is one. The cause is what ended the link; null
     * if time ran out.
     */
    String advice(@Nullable Throwable cause) {
        boolean peersDoing = cause == null
                || (cause instanceof DisconnectedException ended
                        && !ended.reason().equals(DisconnectReason.TERMINATE_LOCAL_HOST)
                        && !ended.reason().equals(DisconnectReason.FAIL_ESTABLISH));
        if (!peersDoing || current == null) {
            return "";
        } else if (outstandingOpcode() == AttOpcode.EXCHANGE_MTU_REQ.code()) {
            return ". Some peers cannot take this request, and --mtu 23 leaves it out. In Java: HostOptions.withMtu.";
        }
        return Arrays.equals(current.pdu, INCLUDE_SEARCH)
                ? ". Some peers cannot take this request, and --no-include-search leaves it out. In Java: HostOptions.withIncludeSearch."
                : "";
    }

    /** An exception that carries the outstanding opcode. */
    GattException failure(GattStatus status, int handle, String what, @Nullable Throwable cause) {
        return new GattException(
                status, handle, what, cause, AttOpcode.of(outstandingOpcode()).orElse(null));
    }

    /** Ends the outstanding transaction, in the way that the caller decides. */
    void finish(Consumer<Pending<byte[]>> outcome) {
        Entry done = current;
        current = null;
        deadline.cancel();
        if (done != null) {
            outcome.accept(done.answer);
        }
        advance();
    }

    void failAll(RuntimeException reason) {
        failure = reason;
        finish(answer -> answer.completeExceptionally(reason));
        while (!waiting.isEmpty()) {
            waiting.remove().answer.completeExceptionally(reason);
        }
    }

    private void advance() {
        if (current == null && failure == null && !held && !waiting.isEmpty()) {
            Entry next = waiting.remove();
            current = next;
            backlog = sender.apply(next.pdu);
            lastBacklog = Long.MAX_VALUE;
            if (current == next) { // a queue overflow may have closed the bearer
                watch();
            }
        }
    }

    /**
     * Checks the deadline. The peer cannot answer what we have not sent, so its 30 s start again while the values ahead
     * of the PDU are still leaving.
     */
    private void watch() {
        long ahead = backlog.getAsLong();
        if (ahead < lastBacklog) {
            lastBacklog = ahead;
            expiry = loop.time().deadline(TIMEOUT);
        }
        long left = expiry - loop.nanoTime();
        if (left <= 0) {
            onTimeout.accept(this);
        } else {
            deadline.start(ahead > 0 ? BACKLOG_CHECK : Duration.ofNanos(left));
        }
    }
}
