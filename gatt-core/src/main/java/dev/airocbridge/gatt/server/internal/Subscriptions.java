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

/** One client's Client Characteristic Configurations. Stack thread, except {@link #slot}. */
final class Subscriptions {
    private final ServerSession client;
    private final Map<Characteristic, SubscriptionState> slots = new ConcurrentHashMap<>();
    private final Map<SubscriptionState, List<Pending<Subscription>>> waiting = new HashMap<>();

    Subscriptions(ServerSession client) {
        this.client = client;
    }

    /** Allocates only the first time. */
    SubscriptionState slot(Characteristic characteristic) {
        SubscriptionState known = slots.get(characteristic);
        return known != null ? known : slots.computeIfAbsent(characteristic, key -> new SubscriptionState(client, key));
    }

    /** Completes once a bonded client's configuration is on disk. Listeners hear after the write's response. */
    Pending<Void> configure(SubscriptionState slot, int bits) {
        slot.bits = client.isOpen() ? bits : 0;
        slot.configured = true;
        Pending<Void> saved = client.bond.save();
        saved.thenRun(() -> client.loop.execute(() -> report(slot)));
        return saved;
    }

    /** Takes a bond's configurations, except where handles have since changed their meaning. */
    void restore(Map<Integer, Integer> stored, GattDatabase.@Nullable Change changed) {
        stored.forEach((handle, bits) -> {
            Characteristic owner = client.view().characteristicAt(handle);
            if (owner == null || !descriptorHandle(owner).equals(Optional.of(handle))) {
                return;
            }
            SubscriptionState slot = slot(owner);
            boolean stale = changed != null && handle >= changed.startHandle() && handle <= changed.endHandle();
            if (!slot.configured && (!stale || slot.isServiceChanged)) {
                slot.bits = bits & SubscriptionState.supportedBits(owner);
                client.loop.execute(() -> report(slot));
            }
        });
    }

    /** By the descriptor's handle. */
    Map<Integer, Integer> toStore() {
        Map<Integer, Integer> stored = new HashMap<>();
        for (SubscriptionState slot : slots.values()) {
            if (slot.bits != 0) {
                descriptorHandle(slot.characteristic).ifPresent(handle -> stored.put(handle, slot.bits));
            }
        }
        return stored;
    }

    private static Optional<Integer> descriptorHandle(Characteristic characteristic) {
        return characteristic.descriptor(GattUuids.CLIENT_CONFIGURATION).map(Attribute::handle);
    }

    /** Service Changed, if the client has asked for it. */
    Optional<SubscriptionState> serviceChanged() {
        return slots.values().stream()
                .filter(slot -> slot.isServiceChanged && ClientConfiguration.INDICATION.isIn(slot.bits))
                .findFirst();
    }

    void await(SubscriptionState slot, Pending<Subscription> result) {
        if (!client.isOpen()) {
            result.completeExceptionally(closed());
        } else if (slots.get(slot.characteristic) != slot) {
            result.completeExceptionally(removed(slot));
        } else if (slot.bits != 0) {
            result.complete(slot.subscription());
        } else {
            waiting.computeIfAbsent(slot, key -> new ArrayList<>()).add(result);
        }
    }

    /** The wish to hear of changes passes to the new database's Service Changed; all else ends with its service. */
    void dropRemoved() {
        for (SubscriptionState slot : inHandleOrder()) {
            Attribute attribute = slot.characteristic.attribute();
            // Another thread may have changed the database again, and that change will have its own turn.
            if (client.view().attributeAt(attribute.handle()) == attribute
                    || client.served().contains(attribute)) {
                continue;
            }
            if (slot.isServiceChanged && slot.bits != 0) {
                client.view()
                        .findByType(1, 0xFFFF, GattUuids.SERVICE_CHANGED)
                        .map(value -> client.view().characteristicAt(value.handle()))
                        .ifPresent(heir -> configure(slot(heir), slot.bits & SubscriptionState.supportedBits(heir)));
            }
            if (slot.configured || slot.bits != 0) {
                client.caching.holdRequests();
            }
            slots.remove(slot.characteristic);
            end(slot, removed(slot));
        }
    }

    void onClosed() {
        inHandleOrder().forEach(slot -> end(slot, closed()));
    }

    /** So that a run on a virtual clock repeats exactly. */
    private List<SubscriptionState> inHandleOrder() {
        return slots.values().stream()
                .sorted(Comparator.comparingInt(slot -> slot.characteristic.valueHandle()))
                .toList();
    }

    private void end(SubscriptionState slot, GattException reason) {
        slot.bits = 0;
        report(slot);
        takeWaiting(slot).forEach(result -> result.completeExceptionally(reason));
    }

    private void report(SubscriptionState slot) {
        Subscription now = slot.subscription();
        if (slot.reportedBits != slot.bits) {
            slot.reportedBits = slot.bits;
            client.served().subscriptionListeners.fire(now);
            if (now.isActive()) {
                client.permissions.reportWithheld(
                        slot.characteristic,
                        now.notifications() ? AttOpcode.HANDLE_VALUE_NTF : AttOpcode.HANDLE_VALUE_IND);
            }
        }
        if (now.isActive()) {
            takeWaiting(slot).forEach(result -> result.complete(now));
        }
    }

    private List<Pending<Subscription>> takeWaiting(SubscriptionState slot) {
        List<Pending<Subscription>> results = waiting.remove(slot);
        return results == null ? List.of() : results;
    }

    private static GattException closed() {
        return new GattException(GattStatus.INVALID_CONNECTION_ID, "the connection ended before the client subscribed");
    }

    private static GattException removed(SubscriptionState slot) {
        return new GattException(
                GattStatus.INVALID_HANDLE, slot.characteristic.valueHandle(), "the characteristic was removed");
    }
}
