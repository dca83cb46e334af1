package dev.airocbridge.security.internal.smp;

import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Timer;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.security.PairingException;
import dev.airocbridge.security.SecurityFailure;
import dev.airocbridge.security.internal.link.SecurityFailures;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The SMP commands of one pairing, with its timeout. A phase is written as steps, each of which names what it waits for, a command or a
 * result, and the step that follows. A step that throws ends the pairing, after which no step runs.
 */
final class PairingChannel {
    /** The SMP timeout, Core Vol 3, Part H, 3.4. */
    static final Duration TIMEOUT = Duration.ofSeconds(30);

    /** The peer may be a command or two ahead while our user types or a key is computed, but no more. */
    private static final int MAX_AHEAD = 4;

    private record Received(SmpOpcode opcode, ByteReader parameters) {}

    private record Expected(SmpOpcode opcode, Consumer<byte[]> next) {}

    private final EventLoop loop;
    private final SmpLink link;
    private final Consumer<BluetoothException> onFailure;
    private final Timer timer;
    private final Queue<Received> inbox = new ArrayDeque<>();
    private @Nullable Expected expected;
    private @Nullable CompletableFuture<?> question;
    private boolean ended;

    PairingChannel(EventLoop loop, SmpLink link, Consumer<BluetoothException> onFailure) {
        this.loop = loop;
        this.link = link;
        this.onFailure = onFailure;
        this.timer = loop.newTimer(() -> abandon(new PairingException(SecurityFailure.TIMEOUT)));
        timer.start(TIMEOUT);
    }

    /** Ends the pairing unless two secret values are equal. */
    static void verify(byte[] expected, byte[] received, SecurityFailure otherwise) {
        if (!MessageDigest.isEqual(expected, received)) {
            throw new PairingException(otherwise);
        }
    }

    void send(SmpOpcode opcode, byte[] parameters) {
        if (!ended) {
            timer.start(TIMEOUT);
            link.send(opcode.pdu(parameters));
        }
    }

    void expect(SmpOpcode opcode, Consumer<byte[]> next) {
        expected = new Expected(opcode, next);
        dispatch();
    }

    /** Goes on, on the stack's thread, with a result that any thread may give. */
    <T> void after(CompletableFuture<T> work, Consumer<? super T> next) {
        work.whenComplete((value, failure) -> loop.execute(() -> {
            if (failure == null) {
                step(() -> next.accept(value));
            } else {
                fail(EventLoop.unwrap(failure));
            }
        }));
    }

    /** Goes on with the user's answer. The question is cancelled if the pairing ends first. */
    <T> void ask(CompletableFuture<T> answer, Consumer<? super T> next) {
        question = answer;
        after(answer, next);
    }

    void receive(SmpOpcode opcode, byte[] parameters) {
        step(() -> {
            if (inbox.size() == MAX_AHEAD) {
                throw unexpected(opcode);
            }
            inbox.add(new Received(opcode, new ByteReader(parameters)));
            dispatch();
        });
    }

    /** Ends the pairing if the peer has sent anything that is still unread. */
    void requireSilence() {
        Received early = inbox.peek();
        if (early != null) {
            throw unexpected(early.opcode());
        }
    }

    void step(Runnable step) {
        if (ended) {
            return;
        }
        try {
            step.run();
        } catch (RuntimeException e) {
            fail(e);
        }
    }

    /** Ends the pairing, and tells the peer why. */
    void fail(Throwable cause) {
        if (!ended) {
            link.send(refusal(cause));
            abandon(SecurityFailures.explain(cause, "pairing failed"));
        }
    }

    /** Ends the pairing without sending Pairing Failed. */
    void abandon(BluetoothException failure) {
        if (!ended) {
            close();
            onFailure.accept(failure);
        }
    }

    void close() {
        ended = true;
        timer.cancel();
        if (question != null) {
            question.cancel(false);
        }
    }

    /** The Pairing Failed command for a failure of ours. */
    static byte[] refusal(Throwable cause) {
        SecurityFailure reason = cause instanceof PairingException e ? e.reason() : SecurityFailure.UNSPECIFIED_REASON;
        if (reason == SecurityFailure.BOND_EXISTS) {
            reason = SecurityFailure.AUTHENTICATION_REQUIREMENTS;
        } else if (reason.code() < 0) {
            reason = SecurityFailure.UNSPECIFIED_REASON;
        }
        return SmpOpcode.PAIRING_FAILED.pdu((byte) reason.code());
    }

    private void dispatch() {
        Expected wanted = expected;
        if (wanted == null || inbox.isEmpty()) {
            return;
        }
        Received received = inbox.remove();
        if (received.opcode() != wanted.opcode()) {
            throw unexpected(received.opcode());
        }
        expected = null;
        wanted.next().accept(received.parameters().rest());
    }

    private static PairingException unexpected(SmpOpcode opcode) {
        return new PairingException(SecurityFailure.UNSPECIFIED_REASON, "the peer sent " + opcode + " out of turn");
    }
}
