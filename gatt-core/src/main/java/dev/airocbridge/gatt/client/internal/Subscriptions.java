package dev.airocbridge.gatt.client.internal;

import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.client.RemoteDescriptor;
import dev.airocbridge.gatt.client.RemoteSubscription;
import dev.airocbridge.gatt.db.ClientConfiguration;
import dev.airocbridge.gatt.db.GattUuids;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.uuid.UuidNames;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Keeps each of the peer's CCCDs at what the subscriptions to its characteristic need between them. */
final class Subscriptions {
    private static final int CCCD_WRITE_SIZE = 5;

    private final ClientSession session;
    private final Set<Entry> active = new LinkedHashSet<>();

    Subscriptions(ClientSession session) {
        this.session = session;
    }

    /** Subscribes to a characteristic. Any thread. */
    Pending<RemoteSubscription> add(
            OperationOptions options,
            RemoteCharacteristic characteristic,
            ClientConfiguration kind,
            ValueListener valueListener) {
        // Later CCCD writes must not depend on the bearer or the deadline of this call.
        OperationOptions later = new OperationOptions(options.auth(), OperationOptions.DEFAULT.timeout(), null);
        Entry entry = new Entry(later, characteristic, kind, valueListener);
        Operation<RemoteSubscription> operation = onCccd(options, characteristic, lease -> start(lease, entry));
        operation.result.whenComplete((subscription, failure) -> {
            if (failure != null) { // after a deadline the write may yet succeed, and must be undone
                entry.close();
            } else {
                session.securityRetry.mentionUnusedBond();
            }
        });
        return session.submit(operation);
    }

    /** Adds the listener and then writes the CCCD, as a server may send values before its Write Response. */
    private Pending<RemoteSubscription> start(BearerLease lease, Entry entry) {
        RemoteCharacteristic target = Objects.requireNonNull(lease.operation.characteristic);
        Property needed = entry.kind == ClientConfiguration.NOTIFICATION ? Property.NOTIFY : Property.INDICATE;
        if (!hasCccd(target)) {
            String lack = "characteristic " + UuidNames.describe(target.uuid())
                    + " has no Client Characteristic Configuration descriptor (CCCD)";
            if (!target.has(Property.NOTIFY)
                    && !target.has(Property.INDICATE)
                    && !session.tracker.sendsUnasked(target.valueHandle())) {
                throw new GattException(
                        GattStatus.ATTRIBUTE_NOT_FOUND,
                        target.valueHandle(),
                        lack + ", and declares neither notifications nor indications");
            }
            lease.warn(lack + " to subscribe with; listening all the same, as such peers send unasked");
        }
        lease.warnIfUndeclared(needed);
        if (!lease.isAbandoned()) {
            entry.listenAt(target);
        }
        Pending<RemoteSubscription> subscribed = writeCccd(lease).map(written -> entry);
        if (session.tracker.sendsUnasked(target.valueHandle())) {
            subscribed = lease.tolerate(subscribed, "listening all the same, as it sends values unasked", () -> entry);
        }
        return Steps.recover(session.loop, subscribed, failure -> {
            entry.detach();
            return session.loop.failed(failure);
        });
    }

    private Pending<Void> writeCccd(BearerLease lease) {
        RemoteCharacteristic target = Objects.requireNonNull(lease.operation.characteristic);
        if (!hasCccd(target)) {
            return Steps.done(session.loop);
        }
        // The stack listens to Service Changed too.
        boolean watched = target.uuid().equals(GattUuids.SERVICE_CHANGED)
                && target.service().equals(GattUuids.GENERIC_ATTRIBUTE);
        int bits = watched ? ClientConfiguration.INDICATION.bit() : 0;
        for (Entry entry : active) {
            bits |= cccdOf(entry.characteristic) == lease.handle() ? entry.kind.bit() : 0;
        }
        return Writes.request(lease, lease.handle(), new ByteWriter().u16(bits).toArray());
    }

    private <T extends @Nullable Object> Operation<T> onCccd(
            OperationOptions options,
            RemoteCharacteristic characteristic,
            Function<BearerLease, Pending<T>> procedure) {
        return session.operation(options, procedure)
                .on(characteristic, Subscriptions::cccdOf)
                .writing(CCCD_WRITE_SIZE);
    }

    private static boolean hasCccd(RemoteCharacteristic characteristic) {
        return characteristic.descriptor(GattUuids.CLIENT_CONFIGURATION).isPresent();
    }

    /**
     * The CCCD's handle. Without a CCCD it is the value's handle, which serves only to keep the operations in order.
     */
    private static int cccdOf(RemoteCharacteristic characteristic) {
        return characteristic
                .descriptor(GattUuids.CLIENT_CONFIGURATION)
                .map(RemoteDescriptor::handle)
                .orElse(characteristic.valueHandle());
    }

    /**
     * Writes every CCCD again after a database change. A service that was replaced has lost its CCCD values, even at
     * the same handles.
     */
    void renew(Layout layout) {
        Map<Integer, Operation<Void>> writes = new HashMap<>();
        for (Entry entry : List.copyOf(active)) {
            try {
                RemoteCharacteristic moved = layout.locate(entry.characteristic);
                Operation<Void> write =
                        writes.computeIfAbsent(cccdOf(moved), handle -> onCccd(entry.options, moved, this::writeCccd));
                entry.listenAt(moved);
                write.result.whenComplete((done, failure) -> {
                    if (failure != null) {
                        entry.fail(failure);
                    }
                });
            } catch (GattException gone) {
                entry.fail(gone);
            }
        }
        writes.values().forEach(session::enqueue);
    }

    void endAll(Throwable reason) {
        List.copyOf(active).forEach(entry -> entry.fail(reason));
    }

    private final class Entry implements RemoteSubscription {
        final OperationOptions options;
        final ClientConfiguration kind;
        final ValueListener valueListener;
        final Pending<Void> ended = session.loop.newPending();
        volatile RemoteCharacteristic characteristic;
        private @Nullable Registration registration;

        Entry(
                OperationOptions options,
                RemoteCharacteristic characteristic,
                ClientConfiguration kind,
                ValueListener valueListener) {
            this.options = options;
            this.characteristic = characteristic;
            this.kind = kind;
            this.valueListener = valueListener;
        }

        void listenAt(RemoteCharacteristic target) {
            detach();
            characteristic = target;
            registration = session.dispatcher.add(target.valueHandle(), valueListener);
            active.add(this);
        }

        boolean detach() {
            if (registration != null) {
                registration.close();
                registration = null;
            }
            return active.remove(this);
        }

        void fail(Throwable reason) {
            detach();
            valueListener.stop();
            ended.completeExceptionally(EventLoop.unwrap(reason));
        }

        @Override
        public RemoteCharacteristic characteristic() {
            return characteristic;
        }

        @Override
        public Pending<Void> unsubscribe() {
            valueListener.stopped = true;
            return session.loop.submit(result -> {
                boolean wasActive = detach();
                valueListener.stop();
                ended.complete(null);
                if (wasActive) {
                    Operation<Void> write = onCccd(options, characteristic, Subscriptions.this::writeCccd);
                    EventLoop.forward(write.result, result);
                    session.enqueueLimited(write);
                } else {
                    result.complete(null);
                }
            });
        }

        @Override
        public Pending<Void> closed() {
            return ended.view();
        }

        @Override
        public void close() {
            unsubscribe();
        }

        @Override
        public String toString() {
            return (kind == ClientConfiguration.NOTIFICATION ? "notifications of " : "indications of ")
                    + characteristic;
        }
    }
}
