package dev.airocbridge.gatt.client.internal;

import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.att.internal.Bearers;
import dev.airocbridge.gatt.client.RemoteDatabase;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Timer;
import dev.airocbridge.security.AuthRequirement;
import dev.airocbridge.security.PairingException;
import dev.airocbridge.security.internal.link.LinkSecurity;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Holds the parts of one connection's GATT client. They all run on the stack thread, and this class moves calls onto
 * it.
 */
final class ClientSession {
    final Bearers bearers;
    final LinkSecurity security;
    final EventLoop loop;
    final Scheduler scheduler;
    final SecurityRetry securityRetry;
    final Writes writes;
    final CommandStreams streams;
    final Dispatcher dispatcher;
    final Subscriptions subscriptions;
    final DatabaseTracker tracker;
    /** Completes when the latest write of Client Supported Features has ended. It never fails. */
    Pending<Void> featuresUpdated;

    private @Nullable Throwable closed;

    ClientSession(Bearers bearers, LinkSecurity security, ClientSettings settings) {
        this.bearers = bearers;
        this.security = security;
        loop = bearers.loop();
        featuresUpdated = Steps.done(loop);
        scheduler = new Scheduler(this);
        securityRetry = new SecurityRetry(bearers, security);
        writes = new Writes(security);
        streams = new CommandStreams(bearers);
        subscriptions = new Subscriptions(this);
        tracker = new DatabaseTracker(this, new DatabaseSync(loop, security, settings));
        dispatcher = new Dispatcher(bearers, security, tracker::onIndication, tracker::onUnheard);
        bearers.setClient(dispatcher);
        Registration watch = security.onChange(tracker::onSecurityChanged);
        bearers.onChange(bearer -> scheduler.advance());
        bearers.primary().onClose(reason -> {
            watch.close();
            close(reason);
        });
    }

    private void close(Throwable reason) {
        closed = reason;
        scheduler.failWaiting(reason);
        subscriptions.endAll(reason);
    }

    /** Makes an operation. Any thread may call this, {@link #submit}, {@link #database} and {@link #withDeadline}. */
    <T extends @Nullable Object> Operation<T> operation(
            OperationOptions options, Function<BearerLease, Pending<T>> procedure) {
        return new Operation<>(options, procedure, loop.newPending());
    }

    <T extends @Nullable Object> Pending<T> submit(Operation<T> operation) {
        loop.execute(() -> enqueueLimited(operation));
        return operation.result;
    }

    Pending<RemoteDatabase> database(OperationOptions options, boolean afresh) {
        return withDeadline(
                options,
                () -> secure(options.auth())
                        .then(secured -> securityRetry.run(options.auth(), () -> tracker.database(afresh))));
    }

    <T> Pending<T> withDeadline(OperationOptions options, Supplier<Pending<T>> work) {
        return loop.submit(result -> {
            limit(options, result);
            if (closed != null) {
                result.completeExceptionally(closed);
            } else {
                EventLoop.forward(work.get(), result);
            }
        });
    }

    void enqueueLimited(Operation<?> operation) {
        limit(operation.options, operation.result);
        enqueue(operation);
    }

    /** Queues an operation without a deadline of its own. */
    void enqueue(Operation<?> operation) {
        if (closed != null) {
            operation.fail(closed);
            return;
        }
        tracker.admit(operation);
        scheduler.add(operation);
    }

    Pending<Void> secure(AuthRequirement auth) {
        if (security.level().satisfies(auth.level())) {
            return Steps.done(loop);
        }
        return Steps.recover(loop, security.raise(auth.level()).map(level -> null), failure -> {
            return loop.failed(
                    failure instanceof PairingException
                            ? new GattException(GattStatus.AUTH_FAIL, 0, String.valueOf(failure.getMessage()), failure)
                            : failure);
        });
    }

    private void limit(OperationOptions options, Pending<?> result) {
        Timer deadline = loop.newTimer(() -> result.completeExceptionally(new GattException(
                GattStatus.TIMEOUT,
                "the operation did not end within " + options.timeout().toMillis() + " ms")));
        deadline.start(options.timeout());
        result.whenComplete((value, failure) -> loop.execute(() -> {
            deadline.cancel();
            if (failure != null) { // an operation that failed in the queue may have blocked others
                scheduler.advance();
            }
        }));
    }
}
