package dev.airocbridge.gatt.db;

import dev.airocbridge.hci.util.Require;
import dev.airocbridge.uuid.Uuid;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A service in a {@link GattDatabase}. Safe for any thread. */
public final class Service {
    private final Uuid uuid;
    private final List<Characteristic> characteristics;
    private final List<Include> includes;
    private final List<Attribute> attributes;

    /** The builder that this came from, by which later services may include it. */
    final Builder origin;

    /**
     * An include declaration. Immutable.
     *
     * @param handle the declaration's own handle
     * @param uuid the included service's UUID
     */
    public record Include(int handle, Uuid uuid, int startHandle, int endHandle) {}

    Service(Builder origin, List<Include> includes, List<Characteristic> characteristics, List<Attribute> attributes) {
        this.origin = origin;
        this.uuid = origin.uuid;
        this.includes = List.copyOf(includes);
        this.characteristics = List.copyOf(characteristics);
        this.attributes = List.copyOf(attributes);
    }

    public static Builder primary(Uuid uuid) {
        return new Builder(uuid, true);
    }

    public static Builder secondary(Uuid uuid) {
        return new Builder(uuid, false);
    }

    /**
     * Reads the services of a compiled AIROC table, to be given to {@link GattDatabase#add}. A table holds no values.
     *
     * @throws IllegalArgumentException naming the offset of the first bad record
     */
    public static List<Builder> fromTable(byte[] table) {
        return TableReader.read(table);
    }

    public Uuid uuid() {
        return uuid;
    }

    public boolean isPrimary() {
        return attributes.get(0).kind() == Attribute.Kind.PRIMARY_SERVICE;
    }

    public int startHandle() {
        return attributes.get(0).handle();
    }

    /** The handle of its last attribute. */
    public int endHandle() {
        return attributes.get(attributes.size() - 1).handle();
    }

    public List<Include> includes() {
        return includes;
    }

    public List<Characteristic> characteristics() {
        return characteristics;
    }

    /** The first characteristic with this UUID. */
    public Optional<Characteristic> characteristic(Uuid uuid) {
        return characteristics.stream().filter(c -> c.uuid().equals(uuid)).findFirst();
    }

    /** The service's attributes in handle order, starting with its declaration. */
    public List<Attribute> attributes() {
        return attributes;
    }

    @Override
    public String toString() {
        return "service " + uuid + " at " + Handles.hex(startHandle()) + "-" + Handles.hex(endHandle());
    }

    /** An include before handles are known. It names its service by builder or else by range. */
    record Reference(
            int handle,
            @Nullable Builder service,
            int start,
            int end,
            @Nullable Uuid uuid) {}

    /** Describes a service. For one thread; it may be used for several databases, which then share nothing. */
    public static final class Builder {
        final Uuid uuid;
        final boolean primary;
        final List<Reference> includes = new ArrayList<>();
        final List<Characteristic.Builder> characteristics = new ArrayList<>();
        int handle = Handles.AUTOMATIC;
        String name = "";

        private Builder(Uuid uuid, boolean primary) {
            this.uuid = uuid;
            this.primary = primary;
        }

        /** Chooses the first handle. By default a service follows the last one, or else takes the first gap it fits. */
        public Builder at(int handle) {
            this.handle = Handles.chosen(handle);
            return this;
        }

        /** A label for people, which never goes on the air. */
        public Builder name(String name) {
            this.name = name;
            return this;
        }

        /** Includes a service that the database has, or gains together with this one. */
        public Builder include(Builder service) {
            includes.add(new Reference(Handles.AUTOMATIC, service, 0, 0, null));
            return this;
        }

        public Builder include(Service service) {
            return include(service.origin);
        }

        /** Declares at {@code handle} that the service starting at {@code startHandle} is included. */
        public Builder include(int handle, int startHandle, int endHandle) {
            return include(handle, startHandle, endHandle, null);
        }

        Builder include(int handle, int start, int end, @Nullable Uuid expected) {
            Require.inRange("an included service's last handle", end, Handles.chosen(start), Handles.LAST);
            includes.add(new Reference(Handles.chosen(handle), null, start, end, expected));
            return this;
        }

        public Builder add(Characteristic.Builder characteristic) {
            characteristics.add(characteristic);
            return this;
        }
    }
}
