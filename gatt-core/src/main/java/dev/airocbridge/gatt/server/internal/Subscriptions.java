package dev.airocbridge.gatt.server.internal;

import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.gatt.db.Attribute;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.ClientConfiguration;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.GattUuids;
import dev.airocbridge.gatt.server.Subscription;
import dev.airocbridge.hci.time.Pending;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** One client's Client Characteristic Configurations. Stack thread, except {@link #stateOf}. */
final class Subscriptions {
    private final ServerSession client;
    private final Map<Characteristic, SubscriptionState> states = new ConcurrentHashMap<>();
    private final Map<SubscriptionState, List<Pending<Subscription>>> waiting = new HashMap<>();

    Subscriptions(ServerSession client) {
        this.client = client;
    }

    /** The client's state for this characteristic, which is created on first use. Any thread. */
    SubscriptionState stateOf(Characteristic characteristic) {
        SubscriptionState known = states.get(characteristic);
        return known != null
                ? known
                : states.computeIfAbsent(characteristic, key -> new SubscriptionState(client, key));
    }

    /** Completes once a bonded client's configuration is on disk. Listeners hear after the write's response. */
    Pending<Void> configure(SubscriptionState state, int bits) {
        state.bits = client.isOpen() ? bits : 0;
        state.configured = true;
        Pending<Void> saved = client.bond.save();
        saved.thenRun(() -> client.loop.execute(() -> report(state)));
        return saved;
    }

    /** Restores a bond's CCCD values, except in the range of handles that has changed since. */
    void restore(Map<Integer, Integer> stored, GattDatabase.@Nullable Change changed) {
        stored.forEach((handle, bits) -> {
            Characteristic owner = client.view().characteristicAt(handle);
            if (owner == null || !descriptorHandle(owner).equals(Optional.of(handle))) {
                return;
            }
            SubscriptionState state = stateOf(owner);
            boolean stale = changed != null && handle >= changed.startHandle() && handle <= changed.endHandle();
            if (!state.configured && (!stale || state.isServiceChanged)) {
                state.bits = bits & SubscriptionState.supportedBits(owner);
                client.loop.execute(() -> report(state));
            }
        });
    }

    /** The non-zero CCCD values to store with the bond, by descriptor handle. */
    Map<Integer, Integer> toStore() {
        Map<Integer, Integer> stored = new HashMap<>();
        for (SubscriptionState state : states.values()) {
            if (state.bits != 0) {
                descriptorHandle(state.characteristic).ifPresent(handle -> stored.put(handle, state.bits));
            }
        }
        return stored;
    }

    private static Optional<Integer> descriptorHandle(Characteristic characteristic) {
        return characteristic.descriptor(GattUuids.CLIENT_CONFIGURATION).map(Attribute::handle);
    }

    /** Service Changed, if the client has asked for it. */
    Optional<SubscriptionState> serviceChanged() {
        return states.values().stream()
                .filter(state -> state.isServiceChanged && ClientConfiguration.INDICATION.isIn(state.bits))
                .findFirst();
    }

    void await(SubscriptionState state, Pending<Subscription> result) {
        if (!client.isOpen()) {
            result.completeExceptionally(closed());
        } else if (states.get(state.characteristic) != state) {
            result.completeExceptionally(removed(state));
        } else if (state.bits != 0) {
            result.complete(state.subscription());
        } else {
            waiting.computeIfAbsent(state, key -> new ArrayList<>()).add(result);
        }
    }

    /**
     * Ends the subscriptions to removed characteristics. One to Service Changed moves to the new database's Service
     * Changed.
     */
    void dropRemoved() {
        for (SubscriptionState state : inHandleOrder()) {
            Attribute attribute = state.characteristic.attribute();
            // Another thread may have changed the database again, and that change is handled later.
            if (client.view().attributeAt(attribute.handle()) == attribute
                    || client.served().contains(attribute)) {
                continue;
            }
            if (state.isServiceChanged && state.bits != 0) {
                client.view()
                        .findByType(1, 0xFFFF, GattUuids.SERVICE_CHANGED)
                        .map(value -> client.view().characteristicAt(value.handle()))
                        .ifPresent(
                                heir -> configure(stateOf(heir), state.bits & SubscriptionState.supportedBits(heir)));
            }
            if (state.configured || state.bits != 0) {
                client.caching.holdRequests();
            }
            states.remove(state.characteristic);
            end(state, removed(state));
        }
    }

    void onClosed() {
        inHandleOrder().forEach(state -> end(state, closed()));
    }

    /** The states in a fixed order, so that a run on a virtual clock repeats exactly. */
    private List<SubscriptionState> inHandleOrder() {
        return states.values().stream()
                .sorted(Comparator.comparingInt(state -> state.characteristic.valueHandle()))
                .toList();
    }

    private void end(SubscriptionState state, GattException reason) {
        state.bits = 0;
        report(state);
        takeWaiting(state).forEach(result -> result.completeExceptionally(reason));
    }

    private void report(SubscriptionState state) {
        Subscription now = state.subscription();
        if (state.reportedBits != state.bits) {
            state.reportedBits = state.bits;
            client.served().subscriptionListeners.fire(now);
            if (now.isActive()) {
                client.permissions.reportWithheld(
                        state.characteristic,
                        now.notifications() ? AttOpcode.HANDLE_VALUE_NTF : AttOpcode.HANDLE_VALUE_IND);
            }
        }
        if (now.isActive()) {
            takeWaiting(state).forEach(result -> result.complete(now));
        }
    }

    private List<Pending<Subscription>> takeWaiting(SubscriptionState state) {
        List<Pending<Subscription>> results = waiting.remove(state);
        return results == null ? List.of() : results;
    }

    private static GattException closed() {
        return new GattException(GattStatus.INVALID_CONNECTION_ID, "the connection ended before the client subscribed");
    }

    private static GattException removed(SubscriptionState state) {
        return new GattException(
                GattStatus.INVALID_HANDLE, state.characteristic.valueHandle(), "the characteristic was removed");
    }
}
