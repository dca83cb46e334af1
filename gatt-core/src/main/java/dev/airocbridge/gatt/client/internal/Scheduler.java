package dev.airocbridge.gatt.client.internal;

import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.att.internal.Bearer;
import dev.airocbridge.gatt.client.HandleRange;
import dev.airocbridge.gatt.client.internal.Operation.Kind;
import dev.airocbridge.hci.time.internal.EventLoop;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Gives each operation a bearer in the order of the calls. An operation may overtake those with which it shares no
 * handle.
 */
final class Scheduler {
    static final int MAX_WAITING = 4096;
    private static final int MAX_RETRIES = 2;
    private static final Comparator<Bearer> PREFERENCE =
            Comparator.comparingInt(Bearer::mtu).thenComparing(Bearer::isEnhanced);

    private final ClientSession session;
    private final NavigableSet<Operation<?>> waiting = new TreeSet<>(Comparator.comparingLong(each -> each.sequence));
    private final List<BearerLease> running = new ArrayList<>();

    /**
     * The handles that have had a Write Command. A command gets no response, so later requests for them must use its
     * bearer to stay behind it.
     */
    private final BitSet commanded = new BitSet();

    private @Nullable ReliableWriteTransaction queueOwner;
    private long sequence;
    private boolean advancing;

    Scheduler(ClientSession session) {
        this.session = session;
    }

    void add(Operation<?> operation) {
        if (waiting.size() >= MAX_WAITING) {
            waiting.removeIf(each -> each.result.isDone());
        }
        if (waiting.size() >= MAX_WAITING && operation.kind != Kind.SYNC) {
            operation.fail(new GattException(GattStatus.CONGESTED, MAX_WAITING + " operations are already waiting"));
            return;
        }
        operation.sequence = sequence++;
        waiting.add(operation);
        advance();
    }

    List<Operation<?>> waiting() {
        return List.copyOf(waiting);
    }

    void failWaiting(Throwable reason) {
        List<Operation<?>> failed = waiting();
        waiting.clear();
        failed.forEach(operation -> operation.fail(reason));
    }

    /** Keeps the peer's prepare queue for a reliable write, between its operations too. */
    void reserveQueue(ReliableWriteTransaction owner) {
        queueOwner = owner;
    }

    void releaseQueue(ReliableWriteTransaction owner) {
        if (owner.equals(queueOwner)) {
            queueOwner = null;
            advance();
        }
    }

    void release(BearerLease lease) {
        running.remove(lease);
        advance();
    }

    /** Starts all that can start. */
    void advance() {
        if (advancing) {
            return;
        }
        advancing = true;
        try {
            for (BearerLease lease = next(); lease != null; lease = next()) {
                start(lease, lease.operation);
            }
        } finally {
            advancing = false;
        }
    }

    private @Nullable BearerLease next() {
        List<Bearer> open = session.bearers.all();
        if (waiting.isEmpty() || !session.bearers.primary().isOpen()) {
            return null;
        }
        boolean anyFree = open.stream().anyMatch(this::isFree);
        AffectedHandles ahead = new AffectedHandles();
        // Operations that wait for a reliable write to end. They must not block that write's own parts.
        AffectedHandles stalled = new AffectedHandles();
        running.forEach(lease -> ahead.add(lease.operation, lease.prepares));
        for (Iterator<Operation<?>> queue = waiting.iterator(); queue.hasNext(); ) {
            Operation<?> operation = queue.next();
            if (operation.result.isDone()) {
                queue.remove();
                continue;
            }
            if (session.tracker.isHolding() && operation.kind != Kind.SYNC) {
                continue;
            }
            if (!anyFree && operation.kind != Kind.COMMAND) {
                return null;
            }
            List<Bearer> suitable = suitable(operation, open);
            boolean prepares = prepares(operation, suitable);
            if (queueOwner != null
                    && !queueOwner.equals(operation.transaction)
                    && (prepares || stalled.blocks(operation, false))) {
                stalled.add(operation, prepares);
                continue;
            }
            Bearer bearer = ahead.blocks(operation, prepares) ? null : choose(operation, suitable);
            if (bearer != null) {
                queue.remove();
                return new BearerLease(session, operation, bearer, prepares);
            }
            ahead.add(operation, prepares);
        }
        return null;
    }

    private List<Bearer> suitable(Operation<?> operation, List<Bearer> open) {
        Bearer named = operation.options.bearer();
        if (named != null) {
            return List.of(named);
        }
        HandleRange range = operation.searched;
        if (operation.kind == Kind.COMMAND
                || Arrays.stream(operation.handles).anyMatch(commanded::get)
                || (range != null && range.contains(commanded.nextSetBit(range.start())))) {
            return List.of(session.bearers.primary());
        }
        // An attribute may refuse prepared writes, so a write that some bearer can carry whole waits for that one.
        List<Bearer> fitting =
                open.stream().filter(each -> each.mtu() >= operation.pduSize).toList();
        return fitting.isEmpty() ? open : fitting;
    }

    private static boolean prepares(Operation<?> operation, List<Bearer> bearers) {
        return operation.kind == Kind.WRITE && bearers.stream().allMatch(each -> each.mtu() < operation.pduSize);
    }

    private @Nullable Bearer choose(Operation<?> operation, List<Bearer> suitable) {
        return suitable.stream()
                .filter(each -> operation.kind == Kind.COMMAND || isFree(each))
                .max(PREFERENCE)
                .orElse(null);
    }

    private boolean isFree(Bearer bearer) {
        return running.stream().noneMatch(lease -> lease.bearer.equals(bearer) && lease.operation.kind != Kind.COMMAND);
    }

    private <T extends @Nullable Object> void start(BearerLease lease, Operation<T> operation) {
        running.add(lease);
        if (operation.property != null) {
            lease.warnIfUndeclared(operation.property);
        }
        boolean command = operation.kind == Kind.COMMAND;
        if (command) {
            commanded.set(lease.handle());
        }
        (command ? Steps.done(session.loop) : lease.secure())
                .then(secured -> operation.repeatable && !command && operation.kind != Kind.SYNC
                        ? session.securityRetry.run(operation.options.auth(), () -> operation.procedure.apply(lease))
                        : operation.procedure.apply(lease))
                .whenComplete((value, failure) -> {
                    if (failure == null) {
                        operation.result.complete(value);
                    } else {
                        onFailure(lease, EventLoop.unwrap(failure));
                    }
                    release(lease);
                });
    }

    private void onFailure(BearerLease lease, Throwable failure) {
        Operation<?> operation = lease.operation;
        boolean outOfSync = lease.wasOutOfSync() && operation.kind != Kind.SYNC;
        if (outOfSync && operation.transaction == null && ++operation.timesOutOfSync <= MAX_RETRIES) {
            waiting.add(operation); // its sequence number keeps its place
        } else {
            operation.fail(failure);
        }
        if (outOfSync) {
            session.tracker.onOutOfSync();
        }
    }
}
