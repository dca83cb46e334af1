package dev.airocbridge.gatt.db;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.uuid.Uuid;
import java.util.Arrays;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One row of a {@link GattDatabase}. Safe for any thread; values are copied in and out. */
public final class Attribute {
    /** The longest value that ATT allows. */
    public static final int MAX_LENGTH = AttBearer.MAX_VALUE_LENGTH;

    /** An attribute's place in GATT's structure. */
    public enum Kind {
        PRIMARY_SERVICE,
        SECONDARY_SERVICE,
        INCLUDE,
        CHARACTERISTIC,
        VALUE,
        DESCRIPTOR
    }

    /** What may be done to an attribute, and on what kind of link. */
    record Rules(int permissions, Protection read, Protection write, int minLength, int maxLength) {}

    private final int handle;
    private final Kind kind;
    private final Uuid type;
    private final String name;
    private final Rules rules;
    private final boolean stackOwned;
    private final @Nullable Supplier<byte[]> computed;
    private byte[] buffer;
    private int length;

    Attribute(
            int handle,
            Kind kind,
            Uuid type,
            String name,
            Rules rules,
            byte[] value,
            @Nullable Supplier<byte[]> computed) {
        this.handle = handle;
        this.kind = kind;
        this.type = type;
        this.name = name;
        this.rules = rules;
        this.stackOwned = isDeclaration(kind) || StackValues.initial(kind, type) != null;
        this.computed = computed;
        this.buffer = value.clone();
        this.length = value.length;
    }

    static Attribute declaration(int handle, Kind kind, Uuid type, String name, byte[] value) {
        Rules readOnly =
                new Rules(Permission.READABLE.bit(), Protection.NONE, Protection.NONE, value.length, value.length);
        return new Attribute(handle, kind, type, name, readOnly, value, null);
    }

    private static boolean isDeclaration(Kind kind) {
        return kind != Kind.VALUE && kind != Kind.DESCRIPTOR;
    }

    public int handle() {
        return handle;
    }

    public Kind kind() {
        return kind;
    }

    public Uuid type() {
        return type;
    }

    /** A label for people, which never goes on the air. It may be empty. */
    public String name() {
        return name;
    }

    public Set<Permission> permissions() {
        return Permission.fromBits(rules.permissions());
    }

    public boolean has(Permission permission) {
        return permission.isIn(rules.permissions());
    }

    public Protection readProtection() {
        return rules.read();
    }

    public Protection writeProtection() {
        return rules.write();
    }

    /** The value's fixed length, or 0 if its length varies. */
    public int minLength() {
        return rules.minLength();
    }

    public int maxLength() {
        return rules.maxLength();
    }

    /**
     * Whether the stack, not the application, supplies the value: declarations, both configuration descriptors, Service
     * Changed, the Database Hash, and Client and Server Supported Features.
     */
    public boolean isStackOwned() {
        return stackOwned;
    }

    /** Whether the value is part of the database's structure, and so can never be set. */
    public boolean isConstant() {
        return isDeclaration(kind) || type.equals(GattUuids.EXTENDED_PROPERTIES);
    }

    /** A copy of the value. For a value that each client has of its own, such as a CCCD, it is the initial value. */
    public byte[] value() {
        if (computed != null) {
            return computed.get();
        }
        synchronized (this) {
            return Arrays.copyOf(buffer, length);
        }
    }

    /** Sets what clients read from now on. Nobody is notified. */
    public void setValue(byte[] value) {
        setValue(value, 0, value.length);
    }

    /**
     * Sets the value from part of an array. Nobody is notified. It allocates only for a value longer than any before.
     *
     * @throws IllegalArgumentException if the length is outside this attribute's limits
     * @throws IllegalStateException if the value is constant or the stack's; a Server Characteristic Configuration may
     *     be set
     */
    public synchronized void setValue(byte[] bytes, int offset, int count) {
        Objects.checkFromIndexSize(offset, count, bytes.length);
        if (isConstant() || (stackOwned && !type.equals(GattUuids.SERVER_CONFIGURATION))) {
            throw new IllegalStateException("the stack keeps the value of " + this);
        }
        if (count < minLength() || count > maxLength()) {
            Require.inRange("the length of " + this, count, minLength(), maxLength());
        }
        if (count > buffer.length) {
            buffer = new byte[count];
        }
        System.arraycopy(bytes, offset, buffer, 0, count);
        length = count;
    }

    @Override
    public String toString() {
        return String.format(Locale.ROOT, "attribute 0x%04X (%s)", handle, type);
    }
}
