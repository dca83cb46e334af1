package dev.airocbridge.gatt.server.internal;

import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.gatt.db.ClientFeature;
import dev.airocbridge.gatt.db.GattDatabase.Change;
import dev.airocbridge.gatt.server.CachingState;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.Timer;
import dev.airocbridge.hci.util.ByteWriter;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** What one client knows of the database: Service Changed and robust caching, Core Vol 3, Part G, 2.5.2. */
final class Caching {
    /** How long requests wait for old values to leave. It is well within the client's 30 s. */
    private static final Duration MAX_HOLD = Duration.ofSeconds(20);

    private final ServerSession client;

    /** Kept for every client, as it decides what a bond stores, but enforced only with robust caching. */
    private volatile CachingState state = CachingState.CHANGE_AWARE;

    private boolean toldOutOfSync;
    private boolean readPresentHash;
    private @Nullable Change unannounced;
    private boolean announcing;
    private Pending<Void> oldValuesGone;

    Caching(ServerSession client) {
        this.client = client;
        oldValuesGone = client.servers.done;
    }

    /** Any thread. The rest is for the stack's. */
    CachingState state() {
        return isRobust() ? state : CachingState.CHANGE_AWARE;
    }

    boolean knowsDatabase() {
        return state == CachingState.CHANGE_AWARE;
    }

    private boolean isRobust() {
        return ClientFeature.ROBUST_CACHING.isIn(client.features());
    }

    void onChanged(Change change) {
        readPresentHash = false;
        onMissed(change);
    }

    /** A change that came while the client was here, or before it proved to be bonded. */
    void onMissed(Change change) {
        boolean subscribed = client.subscriptions.serviceChanged().isPresent();
        if (!readPresentHash && (subscribed || isRobust())) { // no other client can ever learn of it
            state = CachingState.CHANGE_UNAWARE;
            toldOutOfSync = false;
        }
        if (subscribed) {
            unannounced = unannounced == null ? change : ChangeHistory.union(unannounced, change);
            announce();
        }
    }

    /** Changes that come while one indication is unconfirmed are joined in the next. */
    void announce() {
        Change change = unannounced;
        SubscriptionState slot = client.subscriptions.serviceChanged().orElse(null);
        if (announcing || change == null || slot == null || !slot.isPermitted(AttOpcode.HANDLE_VALUE_IND)) {
            return;
        }
        unannounced = null;
        announcing = true;
        byte[] range = new ByteWriter()
                .u16(change.startHandle())
                .u16(change.endHandle())
                .toArray();
        // Values that were queued for the old handles go first, or the client would take them for the new ones'.
        Pending<Void> sent =
                client.bearers.drainNotifications().then(drained -> client.indications.addServiceChanged(slot, range));
        sent.whenComplete((confirmed, failure) -> {
            announcing = false;
            if (failure == null && unannounced == null && (!isRobust() || hasOneBearer())) {
                becomeAware();
            }
            announce();
        });
    }

    /** A characteristic that the client had subscribed to is gone, and its values may still be queued. */
    void holdRequests() {
        Pending<Void> gone = client.bearers.drainNotifications();
        oldValuesGone = gone;
        Timer limit = client.loop.newTimer(() -> gone.complete(null));
        limit.start(MAX_HOLD);
        gone.thenRun(limit::cancel);
    }

    /** Any answer could teach the client the new handles, so it must not overtake values for the old ones either. */
    void afterOldValues(Runnable answer) {
        if (oldValuesGone.isDone()) {
            answer.run();
        } else {
            oldValuesGone.thenRun(() -> client.loop.execute(answer));
        }
    }

    void onHashRead() {
        readPresentHash = true;
        if (state == CachingState.CHANGE_UNAWARE) {
            state = CachingState.READY_TO_BE_AWARE;
        }
    }

    /**
     * Sees each well-formed request, and says whether it may go on. With several bearers another request proves
     * nothing, since it may have crossed the error, so the error is repeated until the client reads the hash.
     */
    boolean admits(boolean dependsOnHandles) {
        if (state == CachingState.READY_TO_BE_AWARE || (toldOutOfSync && hasOneBearer())) {
            becomeAware();
        }
        if (dependsOnHandles && state() != CachingState.CHANGE_AWARE) {
            toldOutOfSync = true;
            return false;
        }
        return true;
    }

    private boolean hasOneBearer() {
        return client.bearers.all().size() == 1;
    }

    private void becomeAware() {
        override(CachingState.CHANGE_AWARE);
    }

    Pending<Void> override(CachingState newState) {
        state = newState;
        toldOutOfSync = false;
        return client.bond.save();
    }
}
