package dev.airocbridge.gatt.server.internal;

import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.security.ClientState;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Keeps a bonded client's subscriptions, features and caching state with its bond. Each change is saved at once, as the
 * process may be killed without a disconnection. Stack thread.
 */
final class BondedState {
    private final ServerSession client;
    private boolean bonded;
    private @Nullable ClientState saved;
    private Pending<Void> saving;

    BondedState(ServerSession client) {
        this.client = client;
        this.saving = client.servers.done;
    }

    /**
     * Restores the stored state once the client has encrypted with the bond's key. Its address alone proves nothing.
     */
    void onSecurityChanged() {
        if (bonded == client.security.isBonded()) {
            return;
        }
        if (!bonded) {
            saved = client.security.clientState().orElse(null);
            if (saved != null) {
                restore(saved);
            }
        }
        bonded = !bonded;
        save();
    }

    private void restore(ClientState stored) {
        boolean same = stored.databaseHash().equalsIgnoreCase(ChangeHistory.hashOf(client.view()));
        GattDatabase.Change missed = same ? null : client.servers.history.since(stored.databaseHash());
        client.setFeatures(client.features() | stored.features());
        client.subscriptions.restore(stored.cccds(), missed);
        if (missed != null) {
            client.caching.onMissed(missed);
        }
    }

    /** Completes when the present state is on disk, or could not be put there. It never fails. */
    Pending<Void> save() {
        if (!bonded || !client.isOpen()) {
            return saving;
        }
        ClientState state = new ClientState(client.subscriptions.toStore(), client.features(), knownHash());
        if (!state.equals(saved)) {
            saved = state;
            Pending<Void> done = client.loop.newPending();
            saving = done;
            client.security.saveClientState(state).whenComplete((stored, failure) -> {
                if (failure != null) {
                    saved = null; // so that the next change tries again
                    LoggerFactory.getLogger(BondedState.class)
                            .warn(
                                    "the subscriptions of {} were not saved: {}",
                                    client.peerIdentity(),
                                    failure.getMessage());
                }
                done.complete(null);
            });
        }
        return saving;
    }

    /**
     * The Database Hash to store with the bond. A change-unaware client keeps its old hash, or gets none if that equals
     * the present one.
     */
    private String knownHash() {
        String present = ChangeHistory.hashOf(client.view());
        if (client.caching.knowsDatabase()) {
            return present;
        }
        return saved == null || saved.databaseHash().equals(present) ? "" : saved.databaseHash();
    }
}
