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

    /** Any thread. */
    Pending<RemoteSubscription> add(
            OperationOptions terms,
            RemoteCharacteristic characteristic,
            ClientConfiguration kind,
            ValueListener receiver) {
        // Its later writes must not depend on the bearer or the deadline that were chosen for this one.
        OperationOptions later = new OperationOptions(terms.auth(), OperationOptions.DEFAULT.timeout(), null);
        Entry entry = new Entry(later, characteristic, kind, receiver);
        Operation<RemoteSubscription> operation = onCccd(terms, characteristic, turn -> start(turn, entry));
        operation.result.whenComplete((subscription, failure) -> {
            if (failure != null) { // after a deadline the write may yet succeed, and must be undone
                entry.close();
            } else {
                session.securityRetry.mentionUnusedBond();
            }
        });
        return session.submit(operation);
    }

    /** The listener is in place first, as a server may send values before its Write Response. */
    private Pending<RemoteSubscription> start(BearerLease turn, Entry entry) {
        RemoteCharacteristic target = Objects.requireNonNull(turn.operation.characteristic);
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
            turn.warn(lack + " to subscribe with; listening all the same, as such peers send unasked");
        }
        turn.warnIfUndeclared(needed);
        if (!turn.isAbandoned()) {
            entry.listenAt(target);
        }
        return Steps.recover(session.loop, writeCccd(turn).<RemoteSubscription>map(written -> entry), failure -> {
            entry.detach();
            return session.loop.failed(failure);
        });
    }

    private Pending<Void> writeCccd(BearerLease turn) {
        RemoteCharacteristic target = Objects.requireNonNull(turn.operation.characteristic);
        if (!hasCccd(target)) {
            return Steps.done(session.loop);
        }
        // The stack listens to Service Changed too.
        boolean watched = target.uuid().equals(GattUuids.SERVICE_CHANGED)
                && target.service().equals(GattUuids.GENERIC_ATTRIBUTE);
        int bits = watched ? ClientConfiguration.INDICATION.bit() : 0;
        for (Entry entry : active) {
            bits |= cccdOf(entry.characteristic) == turn.handle() ? entry.kind.bit() : 0;
        }
        return Writes.request(turn, turn.handle(), new ByteWriter().u16(bits).toArray());
    }

    private <T extends @Nullable Object> Operation<T> onCccd(
            OperationOptions terms, RemoteCharacteristic characteristic, Function<BearerLease, Pending<T>> procedure) {
        return session.operation(terms, procedure)
                .on(characteristic, Subscriptions::cccdOf)
                .writing(CCCD_WRITE_SIZE);
    }

    private static boolean hasCccd(RemoteCharacteristic characteristic) {
        return characteristic.descriptor(GattUuids.CLIENT_CONFIGURATION).isPresent();
    }

    /** Without a CCCD nothing is written, and the value's handle keeps the operations in order. */
    private static int cccdOf(RemoteCharacteristic characteristic) {
        return characteristic
                .descriptor(GattUuids.CLIENT_CONFIGURATION)
                .map(RemoteDescriptor::handle)
                .orElse(characteristic.valueHandle());
    }

    /** Subscribes again after a change, as a service that was replaced has forgotten us even if it has not moved. */
    void renew(Layout layout) {
        Map<Integer, Operation<Void>> writes = new HashMap<>();
        for (Entry entry : List.copyOf(active)) {
            try {
                RemoteCharacteristic moved = layout.locate(entry.characteristic);
                Operation<Void> write =
                        writes.computeIfAbsent(cccdOf(moved), handle -> onCccd(entry.terms, moved, this::writeCccd));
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
        final OperationOptions terms;
        final ClientConfiguration kind;
        final ValueListener receiver;
        final Pending<Void> ended = session.loop.newPending();
        volatile RemoteCharacteristic characteristic;
        private @Nullable Registration place;

        Entry(
                OperationOptions terms,
                RemoteCharacteristic characteristic,
                ClientConfiguration kind,
                ValueListener receiver) {
            this.terms = terms;
            this.characteristic = characteristic;
            this.kind = kind;
            this.receiver = receiver;
        }

        void listenAt(RemoteCharacteristic target) {
            detach();
            characteristic = target;
            place = session.dispatcher.add(target.valueHandle(), receiver);
            active.add(this);
        }

        boolean detach() {
            if (place != null) {
                place.close();
                place = null;
            }
            return active.remove(this);
        }

        void fail(Throwable reason) {
            detach();
            receiver.stop();
            ended.completeExceptionally(EventLoop.unwrap(reason));
        }

        @Override
        public RemoteCharacteristic characteristic() {
            return characteristic;
        }

        @Override
        public Pending<Void> unsubscribe() {
            receiver.stopped = true;
            return session.loop.submit(result -> {
                boolean wasActive = detach();
                receiver.stop();
                ended.complete(null);
                if (wasActive) {
                    Operation<Void> write = onCccd(terms, characteristic, Subscriptions.this::writeCccd);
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
