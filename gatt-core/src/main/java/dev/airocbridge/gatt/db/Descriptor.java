package dev.airocbridge.gatt.db;

import dev.airocbridge.uuid.Uuid;
import java.util.List;

/**
 * Describes a descriptor to {@link Characteristic.Builder#add}. In a database it is a plain {@link Attribute}. For one
 * thread; arrays are copied.
 */
public final class Descriptor extends AttributeBuilder<Descriptor> {
    int handle = Handles.AUTOMATIC;

    private Descriptor(Uuid uuid) {
        super(uuid);
    }

    /**
     * A descriptor of this type. By default it is read-only, but a Client or Server Characteristic Configuration is
     * also writable.
     */
    public static Descriptor of(Uuid uuid) {
        return new Descriptor(uuid);
    }

    public static Descriptor userDescription(String text) {
        return of(GattUuids.USER_DESCRIPTION).value(text);
    }

    public static Descriptor presentationFormat(PresentationFormat format) {
        return of(GattUuids.PRESENTATION_FORMAT).value(format.toBytes());
    }

    public static Descriptor extendedProperties(ExtendedProperty... properties) {
        return of(GattUuids.EXTENDED_PROPERTIES)
                .value(new byte[] {(byte) ExtendedProperty.toBits(List.of(properties)), 0});
    }

    /** Chooses the handle. By default it follows the one before. */
    public Descriptor at(int handle) {
        this.handle = Handles.chosen(handle);
        return this;
    }

    @Override
    Descriptor self() {
        return this;
    }

    @Override
    int defaultPermissions() {
        boolean configuration = StackValues.initial(Attribute.Kind.DESCRIPTOR, uuid) != null;
        return Permission.READABLE.bit() | (configuration ? Permission.WRITE_REQ.bit() : 0);
    }
}
