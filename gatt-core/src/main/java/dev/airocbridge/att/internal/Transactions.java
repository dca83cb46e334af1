package dev.airocbridge.att.internal;

import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Timer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Requests or indications, one at a time, each with 30 s for its answer: Core Vol 3, Part F, 3.3. Stack thread. */
final class Transactions {
    static final Duration TIMEOUT = Duration.ofSeconds(30);

    private final EventLoop loop;
    private final Consumer<byte[]> sender;
    private final Queue<Entry> waiting = new ArrayDeque<>();
    private final Timer deadline;
    private @Nullable Entry current;
    private @Nullable RuntimeException failure;

    private static final class Entry {
        final byte[] pdu;
        final Pending<byte[]> answer;

        Entry(byte[] pdu, Pending<byte[]> answer) {
            this.pdu = pdu;
            this.answer = answer;
        }
    }

    Transactions(EventLoop loop, Consumer<byte[]> sender, Runnable onTimeout) {
        this.loop = loop;
        this.sender = sender;
        this.deadline = loop.newTimer(onTimeout);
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

    int size() {
        return waiting.size() + (current == null ? 0 : 1);
    }

    /** The opcode that awaits its answer, or -1. */
    int outstandingOpcode() {
        return current == null ? -1 : current.pdu[0] & 0xFF;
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
        if (current == null && failure == null && !waiting.isEmpty()) {
            Entry next = waiting.remove();
            current = next;
            deadline.start(TIMEOUT);
            sender.accept(next.pdu);
        }
    }
}
