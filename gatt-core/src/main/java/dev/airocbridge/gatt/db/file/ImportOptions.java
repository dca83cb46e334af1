package dev.airocbridge.gatt.db.file;

import dev.airocbridge.hci.util.Require;
import dev.airocbridge.hci.util.Text;
import dev.airocbridge.uuid.Uuid;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** What a {@link DatabaseFile} needs to know beyond the file itself. Immutable, and so safe for any thread. */
public final class ImportOptions {
    final Map<String, String> symbols;
    final List<Path> includeFolders;
    final List<String> tables;
    final Map<String, Uuid> types;

    private ImportOptions(
            Map<String, String> symbols, List<Path> includeFolders, List<String> tables, Map<String, Uuid> types) {
        this.symbols = symbols;
        this.includeFolders = includeFolders;
        this.tables = tables;
        this.types = types;
    }

    public static ImportOptions defaults() {
        return new ImportOptions(Map.of(), List.of(), List.of(), Map.of());
    }

    /** Defines a C macro, as a compiler's {@code -D} does. The value may also be a 128-bit UUID with its dashes. */
    public ImportOptions withSymbol(String name, String value) {
        Require.that(name.matches("[A-Za-z_]\\w*"), "'" + Text.printable(name) + "' is not a C name");
        return new ImportOptions(with(symbols, name, value), includeFolders, tables, types);
    }

    /** Adds a folder in which to look for headers, after the file's own. */
    public ImportOptions withIncludeFolder(Path folder) {
        return new ImportOptions(symbols, with(includeFolders, folder), tables, types);
    }

    /** Chooses a C array by name, where a file has several tables. Those chosen form one database. */
    public ImportOptions withTable(String name) {
        return new ImportOptions(symbols, includeFolders, with(tables, name), types);
    }

    /** Gives the UUID of a {@code .cybt} type, such as {@code org.bluetooth.characteristic.voltage}. */
    public ImportOptions withType(String name, Uuid uuid) {
        return new ImportOptions(symbols, includeFolders, tables, with(types, name, uuid));
    }

    private static <T> List<T> with(List<T> list, T item) {
        return Stream.concat(list.stream(), Stream.of(item)).distinct().toList();
    }

    private static <T> Map<String, T> with(Map<String, T> map, String key, T value) {
        Map<String, T> copy = new LinkedHashMap<>(map);
        copy.put(key, value);
        return copy;
    }
}
