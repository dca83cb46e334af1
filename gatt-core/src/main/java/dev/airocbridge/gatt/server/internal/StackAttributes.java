package dev.airocbridge.gatt.server.internal;

import dev.airocbridge.att.GattStatus;
import dev.airocbridge.gatt.db.Attribute;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.ClientConfiguration;
import dev.airocbridge.gatt.db.ClientFeature;
import dev.airocbridge.gatt.db.GattUuids;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.uuid.Uuid;
import java.util.EnumSet;
import java.util.Objects;

/**
 * Reads and writes the stack-owned attributes, such as the CCCDs, for one client. Reserved bits are ignored. Stack
 * thread.
 */
final class StackAttributes {
    private static final int KNOWN_FEATURES = ClientFeature.toBits(EnumSet.allOf(ClientFeature.class));
    private static final int KNOWN_CONFIGURATIONS =
            ClientConfiguration.toBits(EnumSet.allOf(ClientConfiguration.class));
    private static final int BROADCAST = 0x01;
    private static final int EATT_SUPPORTED = 0x01;

    private final ServerSession client;

    StackAttributes(ServerSession client) {
        this.client = client;
    }

    byte[] read(Attribute attribute) {
        Uuid type = attribute.type();
        if (type.equals(GattUuids.CLIENT_CONFIGURATION)) {
            return new byte[] {(byte) client.subscriptions.stateOf(owner(attribute)).bits, 0};
        }
        if (type.equals(GattUuids.CLIENT_SUPPORTED_FEATURES)) {
            return new byte[] {(byte) client.features()};
        }
        if (type.equals(GattUuids.SERVER_SUPPORTED_FEATURES)) {
            return new byte[] {(byte) (client.servers.eatt ? EATT_SUPPORTED : 0)};
        }
        return type.equals(GattUuids.DATABASE_HASH) ? client.view().hash() : attribute.value();
    }

    /** Checks a write to Client Supported Features, or to a Client or Server Characteristic Configuration. */
    GattStatus check(Attribute attribute, byte[] bytes, int offset, int length) {
        boolean features = attribute.type().equals(GattUuids.CLIENT_SUPPORTED_FEATURES);
        // A write may cover only the start of a fixed-length value, Core Vol 3, Part F, 3.4.5.1.
        if (length == 0 || length > (features ? Attribute.MAX_LENGTH : 2)) {
            return GattStatus.INVALID_ATTRIBUTE_VALUE_LENGTH;
        }
        int bits = Bytes.u8(bytes, offset);
        if (features) { // a bit may never be cleared, Core Vol 3, Part G, 7.2
            return (client.features() & ~bits) == 0 ? GattStatus.SUCCESS : GattStatus.VALUE_NOT_ALLOWED;
        }
        if (attribute.type().equals(GattUuids.SERVER_CONFIGURATION)) {
            return (bits & BROADCAST) == 0 || owner(attribute).has(Property.BROADCAST)
                    ? GattStatus.SUCCESS
                    : GattStatus.VALUE_NOT_ALLOWED;
        }
        return (bits & KNOWN_CONFIGURATIONS & ~SubscriptionState.supportedBits(owner(attribute))) == 0
                ? GattStatus.SUCCESS
                : GattStatus.CCCD_IMPROPERLY_CONFIGURED;
    }

    /** Completes when a bonded client's new state is on disk, so that a write once answered is never lost. */
    Pending<Void> write(Attribute attribute, byte[] bytes, int offset) {
        int bits = Bytes.u8(bytes, offset);
        if (attribute.type().equals(GattUuids.CLIENT_CONFIGURATION)) {
            return client.subscriptions.configure(
                    client.subscriptions.stateOf(owner(attribute)), bits & KNOWN_CONFIGURATIONS);
        }
        if (attribute.type().equals(GattUuids.SERVER_CONFIGURATION)) {
            attribute.setValue(new byte[] {(byte) (bits & BROADCAST), 0});
            return client.servers.done;
        }
        client.setFeatures(client.features() | (bits & KNOWN_FEATURES));
        return client.bond.save();
    }

    private Characteristic owner(Attribute descriptor) {
        return Objects.requireNonNull(client.view().characteristicAt(descriptor.handle()));
    }
}
