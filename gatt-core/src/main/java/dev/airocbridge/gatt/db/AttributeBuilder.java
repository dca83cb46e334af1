package dev.airocbridge.gatt.db;

import dev.airocbridge.hci.util.Require;
import dev.airocbridge.uuid.Uuid;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The settings that characteristic values and descriptors share. Builders are for one thread.
 *
 * @param <B> the builder itself
 */
public abstract sealed class AttributeBuilder<B extends AttributeBuilder<B>>
        permits Characteristic.Builder, Descriptor {
    final Uuid uuid;
    String name = "";
    Protection readProtection = Protection.NONE;
    Protection writeProtection = Protection.NONE;
    private @Nullable Integer permissions;
    private byte @Nullable [] value;
    private int minLength;
    private int maxLength = Attribute.MAX_LENGTH;

    AttributeBuilder(Uuid uuid) {
        int type = uuid.shortValue();
        if (type >= 0x2800 && type <= 0x2803) {
            throw new IllegalArgumentException(uuid + " is the type of a declaration, not of a value or descriptor");
        }
        this.uuid = uuid;
    }

    abstract B self();

    abstract int defaultPermissions();

    /** A label for people, which never goes on the air. */
    public B name(String name) {
        this.name = name;
        return self();
    }

    /**
     * Sets exactly these permissions, in place of the default ones. An empty list suits a value that is only notified.
     */
    public B permissions(Permission... permissions) {
        return permissions(List.of(permissions));
    }

    public B permissions(Collection<Permission> permissions) {
        this.permissions = Permission.toBits(permissions);
        return self();
    }

    /**
     * Sets the initial value. By default it is empty, or zeros if the length is fixed. Stack-owned attributes ignore
     * it.
     */
    public B value(byte[] value) {
        Require.inRange("the length of " + uuid, value.length, 0, Attribute.MAX_LENGTH);
        this.value = value.clone();
        return self();
    }

    /** Sets the initial value to this text, as UTF-8. */
    public B value(String text) {
        return value(text.getBytes(StandardCharsets.UTF_8));
    }

    /** Sets the value's maximum length; longer writes are refused. The default is 512. */
    public B maxLength(int bytes) {
        maxLength = Require.inRange("the maximum length of " + uuid, bytes, 0, Attribute.MAX_LENGTH);
        minLength = 0;
        return self();
    }

    /**
     * Fixes the value's length. Longer writes are refused. A shorter write changes the start of the value, and handlers
     * see the whole value.
     */
    public B fixedLength(int bytes) {
        maxLength(bytes);
        minLength = bytes;
        return self();
    }

    /** Protects every kind of access. */
    public B protect(Protection protection) {
        return protectReads(protection).protectWrites(protection);
    }

    public B protectReads(Protection protection) {
        readProtection = protection;
        return self();
    }

    public B protectWrites(Protection protection) {
        writeProtection = protection;
        return self();
    }

    Attribute build(int handle, Attribute.Kind kind, Supplier<byte[]> hash) {
        int bits = permissions == null ? defaultPermissions() : permissions;
        Protection read = readProtection.withEncryptionIf(Permission.AUTH_READABLE.isIn(bits));
        Protection write = writeProtection.withEncryptionIf(Permission.AUTH_WRITABLE.isIn(bits));
        if (read.level().encrypted()) {
            bits |= Permission.AUTH_READABLE.bit();
        }
        if (write.level().encrypted() && (bits & Permission.ANY_WRITE) != 0) {
            bits |= Permission.AUTH_WRITABLE.bit();
        }
        byte[] first = value == null ? new byte[minLength] : value;
        byte[] fixed = StackValues.initial(kind, uuid);
        if (uuid.equals(GattUuids.EXTENDED_PROPERTIES)) {
            Require.inRange("the length of the extended properties", first.length, 0, 2);
            fixed = Arrays.copyOf(first, 2); // AIROC tables keep one byte of the two
        }
        if (fixed != null) {
            Attribute.Rules rules = new Attribute.Rules(bits, read, write, fixed.length, fixed.length);
            boolean isHash = kind == Attribute.Kind.VALUE && uuid.equals(GattUuids.DATABASE_HASH);
            return new Attribute(handle, kind, uuid, name, rules, fixed, isHash ? hash : null);
        }
        if (first.length < minLength || first.length > maxLength) {
            Require.inRange("the length of the first value of " + uuid, first.length, minLength, maxLength);
        }
        Attribute.Rules rules = new Attribute.Rules(bits, read, write, minLength, maxLength);
        return new Attribute(handle, kind, uuid, name, rules, first, null);
    }
}
