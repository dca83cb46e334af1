package dev.airocbridge.gatt.db;

import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.uuid.Uuid;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A characteristic in a {@link GattDatabase}. Safe for any thread. */
public final class Characteristic {
    private final Attribute declaration;
    private final Attribute value;
    private final List<Attribute> descriptors;
    private final int properties;
    private final Protection notifyProtection;

    private Characteristic(
            Attribute declaration,
            Attribute value,
            List<Attribute> descriptors,
            int properties,
            Protection notifyProtection) {
        this.declaration = declaration;
        this.value = value;
        this.descriptors = List.copyOf(descriptors);
        this.properties = properties;
        this.notifyProtection = notifyProtection;
    }

    public static Builder builder(Uuid uuid, Property... properties) {
        return builder(uuid, List.of(properties));
    }

    public static Builder builder(Uuid uuid, Collection<Property> properties) {
        return new Builder(uuid, Property.toBits(properties));
    }

    public Uuid uuid() {
        return value.type();
    }

    public Set<Property> properties() {
        return Property.fromBits(properties);
    }

    public boolean has(Property property) {
        return property.isIn(properties);
    }

    public Attribute declaration() {
        return declaration;
    }

    /** The attribute that holds the value. */
    public Attribute attribute() {
        return value;
    }

    public int valueHandle() {
        return value.handle();
    }

    /** A copy of the value. */
    public byte[] value() {
        return value.value();
    }

    /** Sets what clients read from now on. Nobody is notified. */
    public void setValue(byte[] bytes) {
        value.setValue(bytes);
    }

    public List<Attribute> descriptors() {
        return descriptors;
    }

    /** The first descriptor of this type. */
    public Optional<Attribute> descriptor(Uuid type) {
        return descriptors.stream().filter(d -> d.type().equals(type)).findFirst();
    }

    /** What a link needs before the value is notified or indicated on it. */
    public Protection notifyProtection() {
        return notifyProtection;
    }

    /** Whether a client has set the broadcast bit of the Server Characteristic Configuration. */
    public boolean isBroadcast() {
        return descriptor(GattUuids.SERVER_CONFIGURATION)
                .map(d -> (d.value()[0] & 1) != 0)
                .orElse(false);
    }

    @Override
    public String toString() {
        return "characteristic " + uuid() + " at " + Handles.hex(valueHandle());
    }

    /**
     * Describes a characteristic. Unless told otherwise, its permissions follow from its properties, and it gains the
     * descriptors that GATT demands: the Client and Server Characteristic Configurations, and an Aggregate Format if it
     * has several Presentation Formats. For one thread; arrays are copied.
     */
    public static final class Builder extends AttributeBuilder<Builder> {
        private final int properties;
        private final List<Descriptor> descriptors = new ArrayList<>();
        private int declarationHandle = Handles.AUTOMATIC;
        private int valueHandle = Handles.AUTOMATIC;
        private @Nullable Protection notifyProtection;
        private boolean exact;

        private Builder(Uuid uuid, int properties) {
            super(uuid);
            this.properties = properties;
        }

        /** Chooses the declaration's handle; the value follows it. */
        public Builder at(int declarationHandle) {
            this.declarationHandle = Handles.chosen(declarationHandle);
            return this;
        }

        public Builder at(int declarationHandle, int valueHandle) {
            this.valueHandle = Handles.chosen(valueHandle);
            return at(declarationHandle);
        }

        public Builder add(Descriptor descriptor) {
            descriptors.add(descriptor);
            return this;
        }

        /** Sets what a link needs for notifications and indications. By default they are protected as reads are. */
        public Builder protectNotifications(Protection protection) {
            notifyProtection = protection;
            return this;
        }

        /** Adds no descriptor and no property by itself, so that a firmware's layout is kept as it is. */
        public Builder exact() {
            exact = true;
            return this;
        }

        @Override
        Builder self() {
            return this;
        }

        @Override
        int defaultPermissions() {
            int bits = Property.READ.isIn(properties) ? Permission.READABLE.bit() : 0;
            if (Property.WRITE.isIn(properties)) {
                bits |= Permission.WRITE_REQ.bit() | Permission.RELIABLE_WRITE.bit();
            }
            if (Property.WRITE_WITHOUT_RESPONSE.isIn(properties)) {
                bits |= Permission.WRITE_CMD.bit();
            }
            if (Property.AUTHENTICATED_SIGNED_WRITES.isIn(properties) && (bits & Permission.ANY_WRITE) == 0) {
                bits |= Permission.AUTH_WRITABLE.bit();
            }
            return bits;
        }

        Characteristic build(Handles handles, Supplier<byte[]> hash) {
            int first = handles.take(declarationHandle);
            Attribute value = build(handles.take(valueHandle), Attribute.Kind.VALUE, hash);
            Protection notify = notifyProtection == null ? value.readProtection() : notifyProtection;
            List<Attribute> built = new ArrayList<>();
            for (Descriptor descriptor : descriptors) {
                built.add(descriptor.build(handles.take(descriptor.handle), Attribute.Kind.DESCRIPTOR, hash));
            }
            for (Descriptor descriptor : exact ? List.<Descriptor>of() : missingDescriptors(built, notify)) {
                built.add(descriptor.build(handles.take(Handles.AUTOMATIC), Attribute.Kind.DESCRIPTOR, hash));
            }
            boolean extended = !exact && !lacks(GattUuids.EXTENDED_PROPERTIES);
            int bits = properties | (extended ? Property.EXTENDED_PROPERTIES.bit() : 0);
            byte[] declared = new ByteWriter()
                    .u8(bits)
                    .u16(value.handle())
                    .bytes(uuid.toWire())
                    .toArray();
            Attribute declaration = Attribute.declaration(
                    first, Attribute.Kind.CHARACTERISTIC, GattUuids.CHARACTERISTIC, name, declared);
            return new Characteristic(declaration, value, built, bits, notify);
        }

        private List<Descriptor> missingDescriptors(List<Attribute> given, Protection notify) {
            List<Descriptor> missing = new ArrayList<>();
            boolean pushes = Property.NOTIFY.isIn(properties) || Property.INDICATE.isIn(properties);
            if (pushes && lacks(GattUuids.CLIENT_CONFIGURATION)) {
                // A refused subscription is what makes a phone pair.
                missing.add(Descriptor.of(GattUuids.CLIENT_CONFIGURATION).protectWrites(notify));
            }
            if (Property.BROADCAST.isIn(properties) && lacks(GattUuids.SERVER_CONFIGURATION)) {
                missing.add(Descriptor.of(GattUuids.SERVER_CONFIGURATION).protectWrites(notify));
            }
            if (Property.EXTENDED_PROPERTIES.isIn(properties) && lacks(GattUuids.EXTENDED_PROPERTIES)) {
                missing.add(Descriptor.extendedProperties());
            }
            ByteWriter formats = new ByteWriter();
            for (Attribute descriptor : given) {
                if (descriptor.type().equals(GattUuids.PRESENTATION_FORMAT)) {
                    formats.u16(descriptor.handle());
                }
            }
            if (formats.size() > 2 && lacks(GattUuids.AGGREGATE_FORMAT)) {
                missing.add(Descriptor.of(GattUuids.AGGREGATE_FORMAT).value(formats.toArray()));
            }
            return missing;
        }

        private boolean lacks(Uuid type) {
            for (Descriptor descriptor : descriptors) {
                if (descriptor.uuid.equals(type)) {
                    return false;
                }
            }
            return true;
        }
    }
}
