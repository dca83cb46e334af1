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
    /**
     * The longest that requests wait for queued values of removed characteristics to be sent. It is well within ATT's
     * 30 s timeout.
     */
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

    /** The state that is enforced. Any thread may call this; the other methods are for the stack thread. */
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

    /**
     * Notes a change that the client has not seen: one made during this connection, or while a bonded client was away.
     */
    void onMissed(Change change) {
        boolean subscribed = client.subscriptions.serviceChanged().isPresent();
        if (!readPresentHash && (subscribed || isRobust())) { // others have no way to become aware again
            state = CachingState.CHANGE_UNAWARE;
            toldOutOfSync = false;
        }
        if (subscribed) {
            unannounced = unannounced == null ? change : ChangeHistory.union(unannounced, change);
            announce();
        }
    }

    /** Sends the Service Changed indication. Changes that come while one is unconfirmed are merged into the next. */
    void announce() {
        Change change = unannounced;
        SubscriptionState subscription = client.subscriptions.serviceChanged().orElse(null);
        if (announcing
                || change == null
                || subscription == null
                || !subscription.isPermitted(AttOpcode.HANDLE_VALUE_IND)) {
            return;
        }
        unannounced = null;
        announcing = true;
        byte[] range = new ByteWriter()
                .u16(change.startHandle())
                .u16(change.endHandle())
                .toArray();
        // Values that were queued for the old handles go first, or the client would give them to the wrong attributes.
        Pending<Void> sent = client.bearers
                .drainNotifications()
                .then(drained -> client.indications.addServiceChanged(subscription, range));
        sent.whenComplete((confirmed, failure) -> {
            announcing = false;
            if (failure == null && unannounced == null && (!isRobust() || hasOneBearer())) {
                becomeAware();
            }
            announce();
        });
    }

    /**
     * Holds requests back until the queued notifications are sent. It is called when a subscribed characteristic is
     * removed.
     */
    void holdRequests() {
        Pending<Void> gone = client.bearers.drainNotifications();
        oldValuesGone = gone;
        Timer limit = client.loop.newTimer(() -> gone.complete(null));
        limit.start(MAX_HOLD);
        gone.thenRun(limit::cancel);
    }

    /**
     * Runs the answer once the notifications for removed handles are sent. A response could teach the client the new
     * handles, so it must not overtake them.
     */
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
     * Whether a well-formed request may go on, or gets Database Out Of Sync. On a single bearer, the request after that
     * error makes the client change-aware. With several it may have crossed the error, so the error is repeated until
     * the client reads the hash.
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
