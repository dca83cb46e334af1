package dev.airocbridge.gatt.client.internal;

import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.gatt.client.RemoteDatabase;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Listeners;
import java.util.BitSet;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Knows whether our picture of the peer's database is current, and holds operations back while it is not. */
final class DatabaseTracker {
    private static final int MAX_ATTEMPTS = 8;

    final Listeners<RemoteDatabase> changes;
    private final ClientSession session;
    private final DatabaseSync synchronizer;

    /** What was indicated during an attempt. Only its end tells which handle is Service Changed. */
    private final BitSet indicated = new BitSet();

    /** The handles for which values came that nobody listened to. */
    private final BitSet unheard = new BitSet();

    /** Those of them that have been looked up in the database. */
    private final BitSet checked = new BitSet();

    private @Nullable Layout layout;
    private @Nullable Pending<Layout> learning;
    private boolean stale;
    private boolean afresh;
    private boolean holding;

    DatabaseTracker(ClientSession session, DatabaseSync synchronizer) {
        this.session = session;
        this.synchronizer = synchronizer;
        this.changes = new Listeners<>(session.loop);
    }

    boolean isHolding() {
        return holding;
    }

    Pending<RemoteDatabase> database(boolean again) {
        if (again) {
            afresh = true;
            holding |= layout != null;
        }
        if (layout != null && !stale && !afresh && learning == null) {
            return session.loop.completed(layout.database);
        }
        return learn().map(learnt -> learnt.database);
    }

    /** Aims an operation that is about to be queued, or has it wait for the database. */
    void admit(Operation<?> operation) {
        if (operation.kind == Operation.Kind.SYNC) {
            return;
        }
        operation.basis = layout;
        if (stale || holding || (layout == null && operation.characteristic != null)) {
            holding = true;
            // Should the attempt end at once, the operation must already be in the queue.
            session.loop.execute(() -> {
                if (holding) {
                    learn();
                }
            });
        } else if (layout != null) {
            operation.aim(layout);
        }
    }

    void onOutOfSync() {
        stale = true;
        holding = true;
        session.streams.pause();
        learn();
    }

    /** Returns whether it is Service Changed. That is believed over the hash, which leaves some descriptors out. */
    boolean onIndication(int handle) {
        if (learning != null) {
            indicated.set(handle);
        }
        if (layout == null || layout.serviceChanged == null || layout.serviceChanged.valueHandle() != handle) {
            return false;
        }
        afresh = true;
        onOutOfSync();
        return true;
    }

    /** Firmware that notifies with its declaration's or its CCCD's handle would otherwise just seem silent. */
    void onUnheard(int handle) {
        unheard.set(handle);
        if (layout != null && learning == null && !stale && !checked.get(handle)) {
            checked.set(handle);
            if (!layout.isValue(handle)) {
                session.bearers.warn(String.format(
                        Locale.ROOT,
                        "the peer sends values for handle 0x%04X, which holds no characteristic's value; they reach no"
                                + " subscription",
                        handle));
            }
        }
    }

    /** Whether the peer has sent a value for this handle while nobody listened. */
    boolean sendsUnasked(int handle) {
        return unheard.get(handle);
    }

    void onSecurityChanged() {
        Layout known = layout;
        if (known != null && learning == null && synchronizer.wasRefused()) {
            session.enqueue(session.operation(
                    OperationOptions.DEFAULT, turn -> synchronizer.configure(turn, layout == null ? known : layout)));
        }
    }

    private Pending<Layout> learn() {
        if (learning != null) {
            return learning;
        }
        Pending<Layout> result = session.loop.newPending();
        learning = result;
        Operation<Layout> operation = session.operation(OperationOptions.DEFAULT, turn -> attempt(turn, 1))
                .as(Operation.Kind.SYNC);
        operation.result.whenComplete((learnt, failure) -> {
            learning = null;
            if (failure == null) {
                adopt(learnt);
            } else if (holding) {
                holding = false;
                session.scheduler.failWaiting(failure);
                if (stale) { // their handles can no longer be trusted, and nothing else would tell them
                    session.subscriptions.endAll(failure);
                }
            }
            EventLoop.forward(operation.result, result);
        });
        session.enqueue(operation);
        return result;
    }

    private Pending<Layout> attempt(BearerLease turn, int number) {
        boolean discover = afresh;
        afresh = false;
        indicated.clear();
        Pending<Layout> steady = synchronizer.learn(turn, layout, discover).map(learnt -> {
            afresh |= learnt.serviceChanged != null && indicated.get(learnt.serviceChanged.valueHandle());
            if (afresh) {
                throw DatabaseSync.keepsChanging();
            }
            return learnt;
        });
        return Steps.recover(session.loop, steady, failure -> {
            afresh |= discover;
            return Steps.isOutOfSync(failure) && number < MAX_ATTEMPTS
                    ? attempt(turn, number + 1)
                    : session.loop.failed(failure);
        });
    }

    private void adopt(Layout learnt) {
        Layout previous = layout;
        boolean suspect = stale;
        boolean changed = previous != null && !previous.database.equals(learnt.database);
        layout = learnt;
        stale = false;
        holding = true; // until all that waits has been aimed
        for (Operation<?> operation : session.scheduler.waiting()) {
            if (operation.characteristic == null && (suspect || changed)) {
                checkHandles(operation, learnt);
            }
            operation.aim(learnt);
        }
        holding = false;
        if (suspect || changed) {
            Layout before = previous != null ? previous : synchronizer.cached();
            session.streams.resume(handle -> learnt.agrees(before, handle));
            session.subscriptions.renew(learnt);
        }
        if (changed || (suspect && previous == null)) {
            changes.fire(learnt.database);
        }
    }

    private void checkHandles(Operation<?> operation, Layout learnt) {
        Layout basis = operation.basis != null ? operation.basis : synchronizer.cached();
        for (int handle : operation.handles) {
            if (!learnt.agrees(basis, handle)) {
                operation.fail(new GattException(
                        GattStatus.DATABASE_OUT_OF_SYNC,
                        handle,
                        "the peer's database has changed, and the handle may now mean another attribute"));
            }
        }
    }
}
