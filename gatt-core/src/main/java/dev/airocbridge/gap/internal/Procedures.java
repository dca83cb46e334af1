package dev.airocbridge.gap.internal;

import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.HciException;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Timer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One link's control procedures, run one at a time so that ours never collide with each other. */
final class Procedures {
    /** The link layer's 40 s (Core Vol 6, Part B, 5.2), and time for the controller to report that they are up. */
    static final Duration TIMEOUT = Duration.ofSeconds(45);

    private static final int MAX_RETRIES = 3;

    private final Link link;
    private final Queue<Procedure<?>> queue = new ArrayDeque<>();
    private final Timer deadline;
    private final Timer later;
    private Runnable laterTask = () -> {};
    private int retries;

    /** What a procedure is about, as an error names it. */
    enum Kind {
        PARAMETERS("the connection parameter update"),
        PHY("the PHY update"),
        DATA_LENGTH("the data length update"),
        FEATURES("the feature exchange");

        final String label;

        Kind(String label) {
            this.label = label;
        }
    }

    /** One procedure. Once it has ended, its methods do nothing. */
    final class Procedure<T> {
        private final Kind kind;
        private final Supplier<T> inForce;
        private final Consumer<Procedure<T>> start;
        private final Pending<T> result;
        private @Nullable Runnable fallback;
        private boolean underWay;

        private Procedure(Kind kind, Supplier<T> inForce, Consumer<Procedure<T>> start, Pending<T> result) {
            this.kind = kind;
            this.inForce = inForce;
            this.start = start;
            this.result = result;
        }

        /** Events count as the answer only after the controller has taken the command. */
        void send(Command command) {
            link.hci().send(command).whenComplete((reply, failure) -> {
                if (failure != null) {
                    fail(EventLoop.unwrap(failure));
                } else if (reply.isSuccess()) {
                    underWay = true;
                } else {
                    refused(reply.status());
                }
            });
        }

        /** The next event is the answer, though no command of ours asks for it. */
        void expectEvent() {
            underWay = true;
        }

        /** Another way to try, should this one be refused. */
        void orElse(Runnable otherWay) {
            fallback = otherWay;
        }

        /** For a procedure that ends without an event if it changes nothing. */
        void succeedAfter(Duration quiet) {
            schedule(quiet, this::succeed);
        }

        void succeed() {
            end(() -> result.complete(inForce.get()));
        }

        void fail(Throwable failure) {
            end(() -> result.completeExceptionally(failure));
        }

        private void refused(int status) {
            if (!equals(queue.peek())) {
                return;
            }
            underWay = false;
            Runnable otherWay = fallback;
            fallback = null;
            boolean passing = status == HciStatus.PROCEDURE_COLLISION
                    || status == HciStatus.DIFFERENT_TRANSACTION_COLLISION
                    || status == HciStatus.CONTROLLER_BUSY;
            if (passing && retries++ < MAX_RETRIES) {
                schedule(link.le().procedureTime(), this::begin);
            } else if (status == HciStatus.UNKNOWN_CONNECTION) {
                // The link has gone, and the event that says why is on its way.
                schedule(link.le().procedureTime(), () -> failWith(status));
            } else if (otherWay != null) {
                otherWay.run();
            } else {
                failWith(status);
            }
        }

        private void failWith(int status) {
            fail(new HciException(kind.label + " with " + link.peerAddress() + " failed", status));
        }

        private void begin() {
            try {
                start.accept(this);
            } catch (BluetoothException e) {
                fail(e);
            }
        }

        private void end(Runnable report) {
            if (equals(queue.peek())) {
                queue.remove();
                report.run();
                startNext();
            }
        }
    }

    Procedures(Link link) {
        this.link = link;
        deadline = link.loop().newTimer(this::onDeadline);
        later = link.loop().newTimer(() -> laterTask.run());
    }

    /** Any thread. The result is what is in force when the procedure succeeds. */
    <T> Pending<T> run(Kind kind, Supplier<T> inForce, Consumer<Procedure<T>> start) {
        return link.loop().submit(result -> {
            link.checkOpen();
            queue.add(new Procedure<>(kind, inForce, start, result));
            if (queue.size() == 1) {
                startNext();
            }
        });
    }

    /** The event that ends a procedure of this kind, whichever side began it. */
    void onComplete(Kind kind, int status) {
        Procedure<?> head = queue.peek();
        if (head == null || head.kind != kind || !head.underWay) {
            return;
        }
        if (status == HciStatus.SUCCESS) {
            head.succeed();
        } else {
            head.refused(status);
        }
    }

    void close(Throwable cause) {
        deadline.cancel();
        later.cancel();
        while (!queue.isEmpty()) {
            queue.remove().result.completeExceptionally(cause);
        }
    }

    private void schedule(Duration delay, Runnable task) {
        laterTask = task;
        later.start(delay);
    }

    private void startNext() {
        deadline.cancel();
        later.cancel();
        retries = 0;
        Procedure<?> head = queue.peek();
        if (head != null) {
            deadline.start(TIMEOUT.plus(link.le().procedureTime()));
            head.begin();
        }
    }

    private void onDeadline() {
        Procedure<?> head = queue.element();
        head.fail(new DeadlineException(
                head.kind.label + " with " + link.peerAddress() + " did not end within " + TIMEOUT.toSeconds() + " s"));
    }
}
