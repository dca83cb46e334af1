package dev.airocbridge.gatt.db.file;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One of the macros of {@code wiced_bt_gatt.h} that tables are written in.
 *
 * @param before how many arguments come before the UUID
 * @param uuidBytes 2, 16, or 0 if it takes no UUID
 * @param after how many come after it
 */
record TableMacro(Kind kind, int before, int uuidBytes, int after, boolean writable) {
    enum Kind {
        PRIMARY_SERVICE,
        SECONDARY_SERVICE,
        INCLUDE,
        CHARACTERISTIC,
        DESCRIPTOR,
        EXTENDED_PROPERTIES
    }

    private static final Map<String, TableMacro> ALL = all();

    static @Nullable TableMacro named(String name) {
        return ALL.get(name);
    }

    private static Map<String, TableMacro> all() {
        Map<String, TableMacro> all = new HashMap<>();
        for (int bytes : new int[] {2, 16}) {
            String uuid = "_UUID" + 8 * bytes;
            all.put("PRIMARY_SERVICE" + uuid, new TableMacro(Kind.PRIMARY_SERVICE, 1, bytes, 0, false));
            all.put("SECONDARY_SERVICE" + uuid, new TableMacro(Kind.SECONDARY_SERVICE, 1, bytes, 0, false));
            all.put("INCLUDE_SERVICE" + uuid, new TableMacro(Kind.INCLUDE, 3, bytes == 2 ? 2 : 0, 0, false));
            for (boolean writable : new boolean[] {false, true}) {
                String suffix = uuid + (writable ? "_WRITABLE" : "");
                all.put("CHARACTERISTIC" + suffix, new TableMacro(Kind.CHARACTERISTIC, 2, bytes, 2, writable));
                all.put("CHAR_DESCRIPTOR" + suffix, new TableMacro(Kind.DESCRIPTOR, 1, bytes, 1, writable));
            }
        }
        all.put("CHAR_DESCRIPTOR_EXTENDED_PROPERTIES", new TableMacro(Kind.EXTENDED_PROPERTIES, 1, 0, 1, false));
        return all;
    }
}
