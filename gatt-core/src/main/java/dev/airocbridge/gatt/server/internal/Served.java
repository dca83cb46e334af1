package dev.airocbridge.gatt.server.internal;

import dev.airocbridge.att.SendResult;
import dev.airocbridge.att.Value;
import dev.airocbridge.gatt.db.Attribute;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.server.Authorizer;
import dev.airocbridge.gatt.server.GattServer;
import dev.airocbridge.gatt.server.Request;
import dev.airocbridge.gatt.server.ServedDatabase;
import dev.airocbridge.gatt.server.Subscription;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.internal.Listeners;
import dev.airocbridge.hci.util.Require;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;

/** A database with the application's handlers. */
final class Served implements ServedDatabase {
    sealed interface WriteHandler {}

    static final class WriteNow implements WriteHandler {
        final BiConsumer<GattServer, Value> handler;

        WriteNow(BiConsumer<GattServer, Value> handler) {
            this.handler = handler;
        }
    }

    record WriteLater(BiFunction<Request, byte[], CompletionStage<?>> handler) implements WriteHandler {}

    final Map<Attribute, Function<Request, CompletionStage<byte[]>>> readHandlers = new ConcurrentHashMap<>();
    final Map<Attribute, WriteHandler> writeHandlers = new ConcurrentHashMap<>();
    final Listeners<Subscription> subscriptionListeners;
    volatile Authorizer authorizer = (client, attribute, opcode) -> false;

    private final Servers servers;
    private final GattDatabase database;
    private volatile List<WriteNow> writeListeners = List.of();

    Served(Servers servers, GattDatabase database) {
        this.servers = servers;
        this.database = database;
        this.subscriptionListeners = new Listeners<>(servers.loop);
    }

    @Override
    public GattDatabase database() {
        return database;
    }

    @Override
    public List<GattServer> clients() {
        return servers.latest() == this ? List.copyOf(servers.clients) : List.of();
    }

    @Override
    public Registration onRead(Attribute attribute, Function<Request, byte[]> handler) {
        return onReadLater(attribute, request -> CompletableFuture.completedFuture(handler.apply(request)));
    }

    @Override
    public Registration onReadLater(Attribute attribute, Function<Request, CompletionStage<byte[]>> handler) {
        return register(readHandlers, attribute, handler);
    }

    @Override
    public Registration onWrite(Attribute attribute, BiConsumer<GattServer, Value> handler) {
        return register(writeHandlers, attribute, new WriteNow(handler));
    }

    @Override
    public Registration onWriteLater(Attribute attribute, BiFunction<Request, byte[], CompletionStage<?>> handler) {
        return register(writeHandlers, attribute, new WriteLater(handler));
    }

    private <H> Registration register(Map<Attribute, H> handlers, Attribute attribute, H handler) {
        Require.that(contains(attribute), attribute + " is not in the served database");
        Require.that(!attribute.isConstant(), attribute + " is part of the database's structure, and takes no handler");
        handlers.put(attribute, handler);
        return () -> handlers.remove(attribute, handler);
    }

    @Override
    public synchronized Registration onWritten(BiConsumer<GattServer, Value> listener) {
        WriteNow entry = new WriteNow(listener); // a distinct object, as one listener may be added twice
        List<WriteNow> more = new ArrayList<>(writeListeners);
        more.add(entry);
        writeListeners = more;
        return () -> removeWriteListener(entry);
    }

    private synchronized void removeWriteListener(WriteNow entry) {
        writeListeners = writeListeners.stream().filter(other -> other != entry).toList();
    }

    /** Calls the write listeners. Unlike {@link Listeners}, this allocates nothing. */
    void fireWritten(GattServer client, Value value) {
        List<WriteNow> listeners = writeListeners;
        for (int i = 0; i < listeners.size(); i++) {
            try {
                listeners.get(i).handler.accept(client, value);
            } catch (RuntimeException | Error e) {
                servers.loop.callbackFailed(e);
            }
        }
    }

    @Override
    public Registration onSubscription(Consumer<? super Subscription> listener) {
        return subscriptionListeners.add(listener);
    }

    @Override
    public void authorizeWith(Authorizer newAuthorizer) {
        authorizer = newAuthorizer;
    }

    @Override
    public Map<GattServer, SendResult> notify(Characteristic characteristic, byte[] value) {
        require(characteristic, Property.NOTIFY).setValue(value);
        Map<GattServer, SendResult> results = new LinkedHashMap<>();
        for (GattServer client : clients()) {
            if (client.subscription(characteristic).notifications()) {
                results.put(client, client.notify(characteristic, value));
            }
        }
        return Collections.unmodifiableMap(results);
    }

    @Override
    public Pending<Void> indicate(Characteristic characteristic, byte[] value) {
        require(characteristic, Property.INDICATE).setValue(value);
        CompletableFuture<?>[] confirmations = clients().stream()
                .filter(client -> client.subscription(characteristic).indications())
                .map(client -> client.indicate(characteristic, value))
                .toArray(CompletableFuture<?>[]::new);
        return servers.loop.completed(confirmations).then(CompletableFuture::allOf);
    }

    boolean contains(Attribute attribute) {
        return database.attributeAt(attribute.handle()) == attribute;
    }

    Characteristic require(Characteristic characteristic) {
        if (!contains(characteristic.attribute())) {
            throw new IllegalArgumentException(characteristic + " is not in the served database");
        }
        return characteristic;
    }

    Characteristic require(Characteristic characteristic, Property property) {
        if (!require(characteristic).has(property)) {
            throw new IllegalArgumentException(characteristic + " lacks the property " + property);
        }
        return characteristic;
    }

    void forgetRemoved() {
        readHandlers.keySet().removeIf(attribute -> !contains(attribute));
        writeHandlers.keySet().removeIf(attribute -> !contains(attribute));
    }
}
