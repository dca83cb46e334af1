package dev.airocbridge.gap.internal;

import dev.airocbridge.gap.internal.radio.Busy;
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
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** One link's control procedures, run one at a time so that ours never collide with each other. */
final class Procedures {
    /** The link layer's 40 s (Core Vol 6, Part B, 5.2), and time for the controller to report that they are up. */
    static final Duration TIMEOUT = Duration.ofSeconds(45);

    private static final int COLLISION_RETRIES = 3;
    private static final Duration SHORTEST_PAUSE = Duration.ofMillis(10);

    /** How long a busy controller is retried, as a multiple of a procedure's usual length. */
    private static final int BUSY_PROCEDURES = 8;

    /** A procedure that ends with one of these statuses was cut off by the link's end, whose event is on its way. */
    private static final Set<Integer> LINK_ENDED = Set.of(
            HciStatus.UNKNOWN_CONNECTION,
            HciStatus.CONNECTION_TIMEOUT,
            HciStatus.REMOTE_USER_TERMINATED,
            HciStatus.REMOTE_LOW_RESOURCES,
            HciStatus.REMOTE_POWER_OFF,
            HciStatus.LOCAL_HOST_TERMINATED,
            HciStatus.RESPONSE_TIMEOUT,
            HciStatus.MIC_FAILURE,
            HciStatus.CONNECTION_FAILED_TO_BE_ESTABLISHED);

    private final Link link;
    private final Queue<Procedure<?>> queue = new ArrayDeque<>();
    private final Timer deadline;
    private final Timer later;
    private Runnable laterTask = () -> {};
    private int collisions;
    private long retryBusyUntil;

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
        private @Nullable Duration quietTime;
        private boolean underWay;

        private Procedure(Kind kind, Supplier<T> inForce, Consumer<Procedure<T>> start, Pending<T> result) {
            this.kind = kind;
            this.inForce = inForce;
            this.start = start;
            this.result = result;
        }

        /** Sends the procedure's command. Events count as its answer only after the controller has accepted it. */
        void send(Command command) {
            link.hci().send(command).whenComplete((reply, failure) -> {
                if (failure != null) {
                    fail(EventLoop.unwrap(failure));
                } else if (reply.isSuccess()) {
                    underWay = true;
                    if (quietTime != null && equals(queue.peek())) {
                        schedule(quietTime, this::succeed);
                    }
                } else {
                    refused(reply.status());
                }
            });
        }

        /** Takes the next event as the answer, although no HCI command of ours asked for it. */
        void expectEvent() {
            underWay = true;
        }

        /** Sets another way to try if the command is refused. */
        void orElse(Runnable otherWay) {
            fallback = otherWay;
        }

        /**
         * Makes the procedure succeed after this long without an event, as none comes if nothing changes. The time runs
         * once the command is accepted.
         */
        void mayEndQuietly(Duration time) {
            quietTime = time;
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
            if (Busy.isCollision(status) && collisions++ < COLLISION_RETRIES) {
                retry(link.le().procedureTime(), status);
            } else if (Busy.is(status)
                    && !Busy.isCollision(status)
                    && link.loop().nanoTime() < retryBusyUntil) {
                retry(link.le().timing().interval().plus(SHORTEST_PAUSE), status);
            } else if (status == HciStatus.REPEATED_ATTEMPTS && kind == Kind.DATA_LENGTH) {
                succeed(); // some firmware refuses the values that it was last asked for
            } else if (LINK_ENDED.contains(status) || !link.acl().isOpen()) {
                schedule(link.le().procedureTime(), () -> failWith(status));
            } else if (otherWay != null) {
                otherWay.run();
            } else {
                failWith(status);
            }
        }

        private void retry(Duration pause, int status) {
            LoggerFactory.getLogger(Gap.class)
                    .debug("{} with {} is tried again: {}", kind.label, link.peerAddress(), HciStatus.describe(status));
            schedule(pause, this::begin);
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

    /** Queues a procedure, whose result is what is in force when it succeeds. Any thread. */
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
        collisions = 0;
        retryBusyUntil = link.loop().nanoTime()
                + BUSY_PROCEDURES * link.le().procedureTime().toNanos();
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
