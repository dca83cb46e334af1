package dev.airocbridge.gatt.client.internal;

import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.gatt.client.ReliableWrite;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A reliable write. It keeps to one bearer, as some servers have a prepare queue for each. */
final class ReliableWriteTransaction implements ReliableWrite {
    private final ClientSession session;
    private final OperationOptions options;
    private final AtomicBoolean ending = new AtomicBoolean();
    private final Set<Integer> prepared = ConcurrentHashMap.newKeySet();
    private volatile @Nullable Throwable failure;
    private @Nullable Layout basis;
    private boolean begun;
    private boolean over;

    ReliableWriteTransaction(ClientSession session, OperationOptions options) {
        this.session = session;
        this.options = options.bearer() == null ? options.via(session.bearers.primary()) : options;
    }

    @Override
    public Pending<Void> prepare(int handle, int offset, byte[] value) {
        byte[] copy = Writes.checkedCopy(offset, value);
        Operation<Void> operation = operation(lease ->
                        unlessFailed(() -> begin(lease).then(empty -> session.writes.prepare(lease, offset, copy))))
                .on(handle);
        if (ending.get()) {
            return session.loop.failed(ended());
        }
        operation.result.whenComplete((done, reason) -> {
            if (reason != null && failure == null) {
                failure = EventLoop.unwrap(reason);
            }
        });
        prepared.add(handle);
        return session.submit(operation);
    }

    private Pending<Void> begin(BearerLease lease) {
        Layout now = lease.operation.basis;
        if (basis != null && now != null && !prepared.stream().allMatch(handle -> now.agrees(basis, handle))) {
            return session.loop.failed(new GattException(
                    GattStatus.DATABASE_OUT_OF_SYNC, "the peer's database changed during a reliable write"));
        }
        basis = now;
        if (begun) {
            return Steps.done(session.loop);
        }
        begun = true;
        session.scheduler.reserveQueue(this);
        return session.writes.cancel(lease);
    }

    @Override
    public Pending<Void> execute() {
        if (ending.getAndSet(true)) {
            return session.loop.failed(ended());
        }
        return end(lease -> session.writes.orCancel(
                lease, unlessFailed(() -> begin(lease).then(empty -> session.writes.execute(lease)))));
    }

    @Override
    public Pending<Void> cancel() {
        return ending.getAndSet(true) ? Steps.done(session.loop) : end(session.writes::cancel);
    }

    @Override
    public void close() {
        cancel();
    }

    /**
     * Queues the Execute Write or the cancel. It names every prepared handle, to keep its order among the operations on
     * those attributes.
     */
    private Pending<Void> end(Function<BearerLease, Pending<Void>> procedure) {
        Operation<Void> operation = operation(procedure)
                .on(prepared.stream().mapToInt(Integer::intValue).toArray());
        operation.repeatable = false; // a refusal empties the queue, so a second Execute Write would write nothing
        operation.result.whenComplete((done, reason) -> session.loop.execute(() -> {
            over = true;
            session.scheduler.releaseQueue(this);
        }));
        return session.submit(operation);
    }

    private Operation<Void> operation(Function<BearerLease, Pending<Void>> procedure) {
        return session.operation(options, procedure).partOf(this);
    }

    private Pending<Void> unlessFailed(Supplier<Pending<Void>> step) {
        Throwable earlier = over ? ended() : failure;
        return earlier == null ? step.get() : session.loop.failed(earlier);
    }

    private static GattException ended() {
        return new GattException(GattStatus.WRONG_STATE, "this reliable write has already ended");
    }
}
