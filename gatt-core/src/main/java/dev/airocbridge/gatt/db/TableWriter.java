package dev.airocbridge.gatt.db;

import dev.airocbridge.hci.util.ByteWriter;
import java.util.Arrays;
import java.util.List;

/** Writes the records that {@link TableReader} reads. */
final class TableWriter {
    private TableWriter() {}

    static byte[] write(List<Attribute> attributes) {
        ByteWriter out = new ByteWriter();
        for (Attribute attribute : attributes) {
            int permissions = Permission.toBits(attribute.permissions());
            byte[] type = attribute.type().toWire();
            byte[] stored = stored(attribute);
            out.u16(attribute.handle()).u8(permissions | (type.length == 16 ? TableReader.LONG_TYPE : 0));
            out.u8(type.length + stored.length);
            if ((permissions & TableReader.WRITABLE) != 0) {
                out.u8(0);
            }
            out.bytes(type).bytes(stored);
        }
        return out.toArray();
    }

    private static byte[] stored(Attribute attribute) {
        if (!attribute.isConstant()) {
            return new byte[0];
        }
        byte[] value = attribute.value();
        boolean oneByte = attribute.type().equals(GattUuids.EXTENDED_PROPERTIES) && value[1] == 0;
        return oneByte ? Arrays.copyOf(value, 1) : value;
    }
}
