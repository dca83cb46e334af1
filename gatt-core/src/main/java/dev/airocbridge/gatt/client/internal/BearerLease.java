package dev.airocbridge.gatt.client.internal;

import dev.airocbridge.att.AttMetric;
import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.att.internal.Bearer;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.uuid.UuidNames;
import java.util.Locale;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;

/** An operation's hold on one ATT bearer, from its first request to its last. */
final class BearerLease {
    final Operation<?> operation;
    final Bearer bearer;
    final EventLoop loop;

    /**
     * Whether the operation uses the peer's prepare queue. It is decided at the start, as a long write stays one even
     * if the MTU grows.
     */
    final boolean prepares;

    private final ClientSession session;
    private boolean outOfSync;

    BearerLease(ClientSession session, Operation<?> operation, Bearer bearer, boolean prepares) {
        this.prepares = prepares;
        this.session = session;
        this.operation = operation;
        this.bearer = bearer;
        this.loop = session.loop;
    }

    static ByteWriter pdu(AttOpcode opcode) {
        return new ByteWriter().u8(opcode.code());
    }

    int handle() {
        return operation.handles[0];
    }

    int mtu() {
        return bearer.mtu();
    }

    Pending<Void> secure() {
        return session.secure(operation.options.auth());
    }

    /**
     * Runs updates of Client Supported Features one at a time. On two bearers both would read the same value, and the
     * later write would clear the other's bits.
     */
    Pending<Integer> afterOtherFeatureUpdates(Supplier<Pending<Integer>> update) {
        Pending<Void> earlier = session.featuresUpdated;
        Pending<Void> ended = loop.newPending();
        session.featuresUpdated = ended;
        Pending<Integer> result = earlier.then(done -> update.get());
        result.whenComplete((all, failure) -> ended.complete(null));
        return result;
    }

    /** Whether the caller has given up, by a deadline or by cancelling. */
    boolean isAbandoned() {
        return operation.result.isDone();
    }

    /** Sends a request, and completes with the response's parameters. Nothing is sent for an abandoned operation. */
    Pending<ByteReader> request(ByteWriter pdu) {
        if (isAbandoned()) {
            return loop.failed(new CancellationException());
        }
        Pending<byte[]> answer = Steps.recover(loop, bearer.request(pdu.toArray()), failure -> {
            outOfSync |= Steps.isOutOfSync(failure);
            return loop.failed(failure);
        });
        return answer.map(response -> new ByteReader(response).skip(1));
    }

    /**
     * Whether the peer answered Database Out Of Sync during this lease. The failure cannot tell, as a reliable write
     * repeats the failure of an earlier part.
     */
    boolean wasOutOfSync() {
        return outOfSync;
    }

    /** Lets the next operation start before this one has its result. */
    void release() {
        session.scheduler.release(this);
    }

    /** Throws a bad-response error with the given message unless {@code proper} is true. */
    void expect(boolean proper, int handle, String otherwise) {
        if (!proper) {
            throw badResponse(handle, otherwise);
        }
    }

    void warn(String message) {
        session.bearers.warn(message);
    }

    void reportBreach(String message) {
        session.bearers.reportBreach(message);
    }

    /** Runs an optional step. If it fails through the peer's fault, warns and completes with the fallback. */
    <T> Pending<T> tolerate(Pending<T> step, String consequence, Supplier<T> fallback) {
        return Steps.recover(loop, step, failure -> {
            if (!Steps.failedWith(failure, Steps::isPeerFault)) {
                return loop.failed(failure);
            }
            warn(failure.getMessage() + "; " + consequence);
            return loop.completed(fallback.get());
        });
    }

    /**
     * Warns if the characteristic lacks the property. The operation goes on, as unfinished firmware often does what it
     * does not declare.
     */
    void warnIfUndeclared(Property property) {
        RemoteCharacteristic target = operation.characteristic;
        if (target != null && !target.has(property)) {
            warn("characteristic " + UuidNames.describe(target.uuid()) + " does not declare the property '"
                    + property.name().toLowerCase(Locale.ROOT).replace('_', ' ') + "'; trying all the same");
        }
    }

    GattException badResponse(int handle, String what) {
        session.bearers.settings().counters().increment(AttMetric.PROTOCOL_ERRORS);
        return new GattException(GattStatus.BAD_RESPONSE, handle, what);
    }
}
