package dev.airocbridge.gatt.server;

import dev.airocbridge.att.GattException;
import dev.airocbridge.att.SendResult;
import dev.airocbridge.att.Value;
import dev.airocbridge.gatt.db.Attribute;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * A database as a host serves it to all of its clients. With no handlers, the stack answers everything from the values
 * in the database.
 *
 * <p>Safe for any thread. Handlers and listeners run on the stack's thread, and must not wait. A handler refuses by
 * throwing {@link GattException}, or by failing its stage with one; any other failure is logged, and the client gets
 * Unlikely Error. An attribute has one read handler and one write handler, so a new one replaces the last. Applications
 * do not implement this interface.
 */
public interface ServedDatabase {
    /** The database being served. Clients are told when services are added to it or removed. */
    GattDatabase database();

    /** The server's side of each open connection. */
    List<GattServer> clients();

    /**
     * Supplies the whole value for every kind of read. The stack cuts it to the MTU, and serves the rest of a long read
     * from the same value. It copies the array, so the handler may reuse it.
     *
     * @throws IllegalArgumentException if the attribute is a declaration, or is not in the database
     */
    Registration onRead(Attribute attribute, Function<Request, byte[]> handler);

    default Registration onRead(Characteristic characteristic, Function<Request, byte[]> handler) {
        return onRead(characteristic.attribute(), handler);
    }

    /** Like {@link #onRead}, but answers when the stage completes, on any thread. A client gives up after 30 s. */
    Registration onReadLater(Attribute attribute, Function<Request, CompletionStage<byte[]>> handler);

    default Registration onReadLater(
            Characteristic characteristic, Function<Request, CompletionStage<byte[]>> handler) {
        return onReadLater(characteristic.attribute(), handler);
    }

    /**
     * Sees every kind of write before the value is stored, and may refuse it. A long write arrives whole. A write
     * command is passed without copying or allocating. The {@link Value} is valid until the handler returns.
     *
     * @throws IllegalArgumentException if the attribute is a declaration, or is not in the database
     */
    Registration onWrite(Attribute attribute, BiConsumer<GattServer, Value> handler);

    default Registration onWrite(Characteristic characteristic, BiConsumer<GattServer, Value> handler) {
        return onWrite(characteristic.attribute(), handler);
    }

    /** Like {@link #onWrite}, but gets a copy to keep, and accepts it when the stage completes, on any thread. */
    Registration onWriteLater(Attribute attribute, BiFunction<Request, byte[], CompletionStage<?>> handler);

    default Registration onWriteLater(
            Characteristic characteristic, BiFunction<Request, byte[], CompletionStage<?>> handler) {
        return onWriteLater(characteristic.attribute(), handler);
    }

    /** Hears of each accepted write to any attribute. The {@link Value} is valid until the listener returns. */
    Registration onWritten(BiConsumer<GattServer, Value> listener);

    /** Hears when a client subscribes or unsubscribes, when a bonded one is restored, and when a subscriber leaves. */
    Registration onSubscription(Consumer<? super Subscription> listener);

    default Registration onSubscription(Characteristic characteristic, Consumer<? super Subscription> listener) {
        return onSubscription(subscription -> {
            if (subscription.characteristic().equals(characteristic)) {
                listener.accept(subscription);
            }
        });
    }

    /** Sets who decides on attributes that need authorization. Until this is called, nobody is authorized. */
    void authorizeWith(Authorizer authorizer);

    /**
     * Sets the value and notifies each subscriber, without waiting. To stream, use {@link GattServer#notifications}.
     *
     * @return the result for each subscriber
     */
    Map<GattServer, SendResult> notify(Characteristic characteristic, byte[] value);

    /** Sets the value and indicates it to each subscriber. Completes when all are done, and fails if any failed. */
    Pending<Void> indicate(Characteristic characteristic, byte[] value);
}
