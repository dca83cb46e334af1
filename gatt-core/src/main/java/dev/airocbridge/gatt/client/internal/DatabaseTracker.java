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

/** Knows whether our copy of the peer's database is current, and holds operations back while it is not. */
final class DatabaseTracker {
    private static final int MAX_ATTEMPTS = 8;

    final Listeners<RemoteDatabase> changes;
    private final ClientSession session;
    private final DatabaseSync databaseSync;

    /** The handles indicated during a discovery. Only its result tells whether one of them is Service Changed. */
    private final BitSet indicated = new BitSet();

    /** The handles for which values came that nobody listened to. */
    private final BitSet unheard = new BitSet();

    /** The handles of {@link #unheard} that have been looked up in the database, so that each gives one warning. */
    private final BitSet checked = new BitSet();

    private @Nullable Layout layout;
    private @Nullable Pending<Layout> learning;
    private boolean stale;
    private boolean afresh;
    private boolean holding;

    DatabaseTracker(ClientSession session, DatabaseSync databaseSync) {
        this.session = session;
        this.databaseSync = databaseSync;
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

    /** Resolves the handles of an operation that is about to be queued, or makes it wait for the database. */
    void admit(Operation<?> operation) {
        if (operation.kind == Operation.Kind.SYNC) {
            return;
        }
        operation.basis = layout;
        if (stale || holding || (layout == null && operation.characteristic != null)) {
            holding = true;
            // Deferred, so that the operation is already queued if learning ends at once.
            session.loop.execute(() -> {
                if (holding) {
                    learn();
                }
            });
        } else if (layout != null) {
            operation.resolveHandles(layout);
        }
    }

    void onOutOfSync() {
        stale = true;
        holding = true;
        session.streams.pause();
        learn();
    }

    /**
     * Returns whether the handle is that of Service Changed. Such an indication forces a discovery even if the hash is
     * the same, since the hash leaves some descriptors out.
     */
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

    /**
     * Warns of values for a handle that is no characteristic's value. Firmware that notifies with its declaration's or
     * its CCCD's handle would otherwise seem silent.
     */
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
        if (known != null && learning == null && databaseSync.wasRefused()) {
            session.enqueue(session.operation(
                    OperationOptions.DEFAULT, lease -> databaseSync.configure(lease, layout == null ? known : layout)));
        }
    }

    private Pending<Layout> learn() {
        if (learning != null) {
            return learning;
        }
        Pending<Layout> result = session.loop.newPending();
        learning = result;
        Operation<Layout> operation = session.operation(OperationOptions.DEFAULT, lease -> attempt(lease, 1))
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

    private Pending<Layout> attempt(BearerLease lease, int number) {
        boolean discover = afresh;
        afresh = false;
        indicated.clear();
        Pending<Layout> steady = databaseSync.learn(lease, layout, discover).map(learnt -> {
            afresh |= learnt.serviceChanged != null && indicated.get(learnt.serviceChanged.valueHandle());
            if (afresh) {
                throw DatabaseSync.keepsChanging();
            }
            return learnt;
        });
        return Steps.recover(session.loop, steady, failure -> {
            afresh |= discover;
            return Steps.isOutOfSync(failure) && number < MAX_ATTEMPTS
                    ? attempt(lease, number + 1)
                    : session.loop.failed(failure);
        });
    }

    private void adopt(Layout learnt) {
        Layout previous = layout;
        boolean suspect = stale;
        boolean changed = previous != null && !previous.database.equals(learnt.database);
        layout = learnt;
        stale = false;
        holding = true; // until every waiting operation has its new handles
        for (Operation<?> operation : session.scheduler.waiting()) {
            if (operation.characteristic == null && (suspect || changed)) {
                checkHandles(operation, learnt);
            }
            operation.resolveHandles(learnt);
        }
        holding = false;
        if (suspect || changed) {
            Layout before = previous != null ? previous : databaseSync.cached();
            session.streams.resume(handle -> learnt.agrees(before, handle));
            session.subscriptions.renew(learnt);
        }
        if (changed || (suspect && previous == null)) {
            changes.fire(learnt.database);
        }
    }

    private void checkHandles(Operation<?> operation, Layout learnt) {
        Layout basis = operation.basis != null ? operation.basis : databaseSync.cached();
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
