package dev.airocbridge.hci.engine;

import dev.airocbridge.hci.acl.AclLink;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.metrics.internal.Counters;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.spec.Reply;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Timer;
import dev.airocbridge.hci.transport.PacketSource;
import dev.airocbridge.hci.util.ByteReader;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Command flow control, Core Vol 4, Part E, 4.4: one at a time, each with a deadline. Stack thread, except
 * {@link #poll}.
 */
final class CommandQueue implements PacketSource {
    /**
     * How often a deadline may be extended while the reply may be waiting behind slow callbacks, or behind data on a
     * slow line.
     */
    private static final int MAX_EXTENSIONS = 30;

    private static final int BUSY_RETRIES = 5;
    private static final Duration BUSY_PAUSE = Duration.ofMillis(100);

    private final Line line;
    private final HciLog log;
    private final Counters<HciMetric> counters;
    private final Queue<Entry> queue = new ArrayDeque<>();
    private final AtomicReference<byte @Nullable []> outgoing = new AtomicReference<>();
    private final Set<Integer> givenUp = new HashSet<>();
    private final Timer deadline;
    private final Timer busyPause;
    private boolean credit = true;
    private boolean issued;
    private volatile boolean resetting;
    private volatile boolean retriesBusy;
    private int busyReplies;
    private long dataReceived;
    private int extensions;
    private @Nullable ControllerException fault;

    /** What the queue needs to know about the line. */
    interface Line {
        void kick();

        boolean hasUnreadInput();

        String explainSilence(Command command);

        /** A command was answered after it had been given up. */
        void onLateReply(Reply reply);
    }

    private record Entry(Command command, @Nullable AclLink link, Pending<Reply> result) {}

    CommandQueue(EventLoop loop, Line line, Counters<HciMetric> counters, HciLog log) {
        this.line = line;
        this.log = log;
        this.counters = counters;
        this.deadline = loop.newTimer(this::onDeadline);
        this.busyPause = loop.newTimer(this::advance);
    }

    void add(Command command, @Nullable AclLink link, Pending<Reply> result) {
        if (fault != null) {
            result.completeExceptionally(fault);
        } else {
            queue.add(new Entry(command, link, result));
            advance();
        }
    }

    @Override
    public int poll(byte[] target, int offset, long now) {
        byte[] packet = outgoing.get() == null ? null : outgoing.getAndSet(null);
        if (packet == null) {
            return 0;
        }
        System.arraycopy(packet, 0, target, offset, packet.length);
        return packet.length;
    }

    /** Whether a Reset awaits its reply. Any thread. */
    boolean isResetting() {
        return resetting;
    }

    /** Sets whether a command that gets Controller Busy is sent again, and returns the old setting. Any thread. */
    boolean setRetriesBusy(boolean retries) {
        boolean before = retriesBusy;
        retriesBusy = retries;
        return before;
    }

    void onCommandComplete(ByteReader event) {
        int credits = event.u8();
        int opcode = event.u16();
        int status = event.remaining() > 0 ? event.u8() : 0;
        onReply(credits, new Reply(opcode, status, event.rest(), false));
    }

    void onCommandStatus(ByteReader event) {
        int status = event.u8();
        int credits = event.u8();
        onReply(credits, new Reply(event.u16(), status, new byte[0], true));
    }

    void fail(ControllerException reason) {
        fault = reason;
        deadline.cancel();
        outgoing.set(null);
        if (issued && !queue.isEmpty()) {
            log.unanswered(queue.element().command(), "abandoned");
        }
        while (!queue.isEmpty()) {
            queue.remove().result().completeExceptionally(reason);
        }
    }

    private void onReply(int credits, Reply reply) {
        credit = credits > 0;
        if (issued && !queue.isEmpty() && queue.peek().command().opcode() == reply.opcode()) {
            log.answered(queue.element().command(), reply);
            if (retriesBusy && reply.status() == HciStatus.CONTROLLER_BUSY && busyReplies++ < BUSY_RETRIES) {
                withdraw();
                busyPause.start(BUSY_PAUSE);
            } else {
                finish().result().complete(reply);
            }
        } else if (reply.opcode() != 0) { // opcode 0 only grants credit
            counters.increment(HciMetric.UNEXPECTED_REPLIES);
            log.unexpected(reply);
            if (givenUp.contains(reply.opcode())) {
                line.onLateReply(reply);
            }
        }
        advance();
    }

    private void advance() {
        Entry head = queue.peek();
        if (head == null || issued || busyPause.isRunning()) {
            return;
        }
        if (head.link() != null && !head.link().isOpen()) {
            finish().result()
                    .complete(new Reply(head.command().opcode(), HciStatus.UNKNOWN_CONNECTION, new byte[0], true));
            advance();
            return;
        }
        if (credit || !deadline.isRunning()) {
            deadline.start(head.command().timeout());
            log.issued(head.command());
        }
        if (credit) {
            issued = true;
            resetting = head.command().opcode() == Opcode.RESET.code();
            dataReceived = counters.get(HciMetric.ACL_RECEIVED);
            counters.increment(HciMetric.COMMANDS);
            outgoing.set(head.command().toH4());
            line.kick();
        }
    }

    private void onDeadline() {
        Command command = queue.element().command();
        long before = dataReceived;
        dataReceived = counters.get(HciMetric.ACL_RECEIVED);
        if ((line.hasUnreadInput() || dataReceived != before) && extensions++ < MAX_EXTENSIONS) {
            deadline.start(command.timeout());
            return;
        }
        counters.increment(HciMetric.COMMAND_TIMEOUTS);
        log.unanswered(command, issued ? "no reply" : "no credit to send it");
        givenUp.add(command.opcode());
        credit = true; // a chip that ignores a command never gives its credit back
        finish().result()
                .completeExceptionally(new ControllerException(
                        ControllerException.Kind.COMMAND_TIMEOUT, line.explainSilence(command)));
        advance();
    }

    private Entry finish() {
        withdraw();
        busyReplies = 0;
        return queue.remove();
    }

    /** Ends the wait for a reply to the first command, which stays in the queue. */
    private void withdraw() {
        deadline.cancel();
        outgoing.set(null);
        issued = false;
        resetting = false;
        extensions = 0;
    }
}
