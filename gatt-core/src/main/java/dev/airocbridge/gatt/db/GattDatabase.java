package dev.airocbridge.gatt.db;

import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.uuid.Uuid;
import java.util.ArrayList;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A server's services and their values. Safe for any thread. Services may be added and removed while it is being
 * served; lists that it has returned do not change.
 */
public final class GattDatabase {
    /** The range of handles in which services came or went. Immutable. */
    public record Change(int startHandle, int endHandle) {}

    private final List<Consumer<Change>> listeners = new CopyOnWriteArrayList<>();
    private volatile Index index;

    private GattDatabase(Index index) {
        this.index = index;
    }

    /**
     * A database of exactly these services; see {@link StandardServices} for the usual GAP and GATT services.
     *
     * @throws IllegalArgumentException if handles clash or run out, or an included service is missing
     */
    public static GattDatabase of(Service.Builder... services) {
        return of(List.of(services));
    }

    public static GattDatabase of(List<Service.Builder> services) {
        GattDatabase database = new GattDatabase(new Index(List.of()));
        database.add(services);
        return database;
    }

    /**
     * Reads a compiled AIROC table. It holds no values, so they start empty and take up to 512 bytes.
     *
     * @throws IllegalArgumentException naming the fault and where it is
     */
    public static GattDatabase fromTable(byte[] table) {
        return of(Service.fromTable(table));
    }

    /** The compiled AIROC table. It has no room for values, lengths, or protection beyond "needs a secured link". */
    public byte[] toTable() {
        return TableWriter.write(index.attributes);
    }

    public Service add(Service.Builder service) {
        return add(List.of(service)).get(0);
    }

    /** Adds all of these or, if it throws {@link IllegalArgumentException}, none. */
    public synchronized List<Service> add(List<Service.Builder> services) {
        List<Service> added = new Layout(index.services, this::hash).place(services);
        List<Service> all = new ArrayList<>(index.services);
        all.addAll(added);
        publish(all, added);
        return added;
    }

    public void remove(Service service) {
        remove(List.of(service));
    }

    /** Removes all of these or none. It refuses a service that is absent, or that a remaining one includes. */
    public synchronized void remove(List<Service> services) {
        for (Service service : services) {
            if (!service.equals(index.service(service.startHandle()))) {
                throw new IllegalArgumentException(service + " is not in this database");
            }
        }
        List<Service> rest = new ArrayList<>(index.services);
        rest.removeAll(services);
        for (Service service : rest) {
            for (Service.Include include : service.includes()) {
                Service included = index.service(include.startHandle());
                if (included != null && services.contains(included)) {
                    throw new IllegalArgumentException(included + " is still included by " + service);
                }
            }
        }
        publish(rest, services);
    }

    private void publish(List<Service> all, List<Service> changed) {
        if (changed.isEmpty()) {
            return;
        }
        int start = Handles.LAST;
        int end = 1;
        for (Service service : changed) {
            start = Math.min(start, service.startHandle());
            end = Math.max(end, service.endHandle());
        }
        index = new Index(all);
        for (Consumer<Change> listener : listeners) {
            listener.accept(new Change(start, end));
        }
    }

    /**
     * Reports each addition or removal of services. The listener runs on the thread that makes the change, before any
     * further change. It must not wait or throw.
     */
    public Registration onChange(Consumer<? super Change> listener) {
        Consumer<Change> entry = listener::accept; // a distinct object, as one listener may be added twice
        listeners.add(entry);
        return () -> listeners.remove(entry);
    }

    /** A database that shares the present attributes and their values, but not later additions and removals. */
    public GattDatabase snapshot() {
        return new GattDatabase(index);
    }

    /** The Database Hash as it goes on the air: 16 bytes, least significant first. */
    public byte[] hash() {
        return index.hash();
    }

    /** The services, in handle order. */
    public List<Service> services() {
        return index.services;
    }

    /** The attributes, in handle order. */
    public List<Attribute> attributes() {
        return index.attributes;
    }

    /** The attributes from one handle to another, both included. */
    public List<Attribute> attributes(int startHandle, int endHandle) {
        return index.range(startHandle, endHandle);
    }

    /** The first attribute of this type in the range. */
    public Optional<Attribute> findByType(int startHandle, int endHandle, Uuid type) {
        return attributes(startHandle, endHandle).stream()
                .filter(a -> a.type().equals(type))
                .findFirst();
    }

    /** The attribute with this handle, or null. It takes constant time and allocates nothing. */
    public @Nullable Attribute attributeAt(int handle) {
        return index.attribute(handle);
    }

    /** The characteristic whose declaration, value or descriptor has this handle, or null. It allocates nothing. */
    public @Nullable Characteristic characteristicAt(int handle) {
        return index.characteristic(handle);
    }

    /** The service that has an attribute with this handle, or null. It allocates nothing. */
    public @Nullable Service serviceAt(int handle) {
        return index.service(handle);
    }

    /** The attribute with this handle; {@link NoSuchElementException} if there is none. */
    public Attribute attribute(int handle) {
        Attribute attribute = attributeAt(handle);
        if (attribute == null) {
            throw new NoSuchElementException("the database has no handle " + Handles.hex(handle));
        }
        return attribute;
    }

    /** The first service with this UUID; {@link NoSuchElementException} if there is none. */
    public Service service(Uuid uuid) {
        for (Service service : services()) {
            if (service.uuid().equals(uuid)) {
                return service;
            }
        }
        throw new NoSuchElementException("the database has no service " + uuid);
    }

    /** The first characteristic with this UUID; {@link NoSuchElementException} if there is none. */
    public Characteristic characteristic(Uuid uuid) {
        for (Service service : services()) {
            for (Characteristic characteristic : service.characteristics()) {
                if (characteristic.uuid().equals(uuid)) {
                    return characteristic;
                }
            }
        }
        throw new NoSuchElementException("the database has no characteristic " + uuid);
    }
}
