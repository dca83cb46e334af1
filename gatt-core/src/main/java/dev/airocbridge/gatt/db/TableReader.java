package dev.airocbridge.gatt.db;

import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.uuid.Uuid;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads what AIROC's database macros compile to, a run of little-endian records:
 *
 * <pre>handle(2) permissions(1) length(1) [00, if writable] type(2 or 16) value(length less the type's size)</pre>
 */
final class TableReader {
    /** GATTDB_PERM_WRITABLE: a record with any of these bits has the extra zero, which its length does not count. */
    static final int WRITABLE = 0x4C;

    /** GATTDB_PERM_SERVICE_UUID_128: the attribute's type has 16 bytes. */
    static final int LONG_TYPE = 0x80;

    private static final String MACRO_HINT =
            "; a _WRITABLE macro needs a write permission, and a plain one must have none";

    private record Row(int handle, int permissions, Uuid type, ByteReader stored) {}

    private final ByteReader in;
    private final int size;
    private final List<Service.Builder> services = new ArrayList<>();
    private Characteristic.@Nullable Builder characteristic;
    private int recordStart;
    private int records;

    private TableReader(byte[] table) {
        in = new ByteReader(table);
        size = table.length;
    }

    static List<Service.Builder> read(byte[] table) {
        TableReader reader = new TableReader(table);
        try {
            while (reader.in.remaining() > 0) {
                reader.accept(reader.next());
            }
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException("the record at byte " + reader.recordStart + ": " + e.getMessage(), e);
        }
        return reader.services;
    }

    private Row next() {
        recordStart = size - in.remaining();
        Require.that(++records <= 0xFFFF, "a database has at most 65535 attributes");
        Require.that(in.remaining() >= 4, "the table ends too early" + MACRO_HINT);
        int handle = Handles.chosen(in.u16());
        int permissions = in.u8();
        int length = in.u8();
        int extra = (permissions & WRITABLE) != 0 ? 1 : 0;
        int typeSize = (permissions & LONG_TYPE) != 0 ? 16 : 2;
        Require.that(length >= typeSize, "its length leaves no room for its type" + MACRO_HINT);
        Require.that(in.remaining() >= extra + length, "the table ends too early" + MACRO_HINT);
        Require.that(extra == 0 || in.u8() == 0, "it is writable but lacks the extra zero" + MACRO_HINT);
        Uuid type = Uuid.fromWire(in.bytes(typeSize));
        return new Row(handle, permissions & ~LONG_TYPE, type, new ByteReader(in.bytes(length - typeSize)));
    }

    private void accept(Row row) {
        switch (row.type().shortValue()) {
            case 0x2800, 0x2801 -> {
                requireDeclaration(row, 2, 16);
                Uuid uuid = Uuid.fromWire(row.stored().rest());
                boolean primary = row.type().equals(GattUuids.PRIMARY_SERVICE);
                services.add((primary ? Service.primary(uuid) : Service.secondary(uuid)).at(row.handle()));
                characteristic = null;
            }
            case 0x2802 -> include(row);
            case 0x2803 -> characteristic(row);
            default -> descriptor(row);
        }
    }

    private void include(Row row) {
        requireDeclaration(row, 4, 6);
        Require.that(characteristic == null, "an include must come before its service's characteristics");
        int start = row.stored().u16();
        int end = row.stored().u16();
        Uuid uuid = row.stored().remaining() == 0
                ? null
                : Uuid.fromWire(row.stored().rest());
        service().include(row.handle(), start, end, uuid);
    }

    private void characteristic(Row row) {
        requireDeclaration(row, 5, 19);
        Service.Builder service = service();
        int properties = row.stored().u8();
        int valueHandle = row.stored().u16();
        Uuid uuid = Uuid.fromWire(row.stored().rest());
        Row value = next();
        if (value.handle() != valueHandle
                || !value.type().equals(uuid)
                || value.stored().remaining() != 0) {
            throw new IllegalArgumentException(
                    "expected the value of characteristic " + uuid + " at " + Handles.hex(valueHandle) + MACRO_HINT);
        }
        characteristic = Characteristic.builder(uuid, Property.fromBits(properties))
                .exact()
                .at(row.handle(), valueHandle)
                .permissions(Permission.fromBits(value.permissions()));
        service.add(characteristic);
    }

    private void descriptor(Row row) {
        if (characteristic == null) {
            throw new IllegalArgumentException("descriptor " + row.type() + " belongs to no characteristic");
        }
        Require.that(
                row.stored().remaining() == 0 || row.type().equals(GattUuids.EXTENDED_PROPERTIES),
                "only extended properties store a value in the table" + MACRO_HINT);
        characteristic.add(Descriptor.of(row.type())
                .at(row.handle())
                .permissions(Permission.fromBits(row.permissions()))
                .value(row.stored().rest()));
    }

    private Service.Builder service() {
        Require.that(!services.isEmpty(), "a table must start with a service");
        return services.get(services.size() - 1);
    }

    private static void requireDeclaration(Row row, int shortSize, int longSize) {
        int size = row.stored().remaining();
        Require.that(row.permissions() == Permission.READABLE.bit(), "a declaration must be read-only");
        if (size != shortSize && size != longSize) {
            throw new IllegalArgumentException(
                    "a " + row.type() + " declaration holds " + shortSize + " or " + longSize + " bytes, not " + size);
        }
    }
}
