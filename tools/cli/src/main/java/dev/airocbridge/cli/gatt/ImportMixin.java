package dev.airocbridge.cli.gatt;

import dev.airocbridge.cli.common.Job;
import dev.airocbridge.gatt.db.file.DatabaseFile;
import dev.airocbridge.gatt.db.file.ImportOptions;
import dev.airocbridge.uuid.Uuid;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Option;

/** The options of the commands that read a database file. */
public final class ImportMixin {
    private static final int ORDER = 700;

    @Option(
            names = {"-D", "--define"},
            paramLabel = "NAME[=VALUE]",
            order = ORDER,
            description = "Define a C macro, as the firmware's build does. The value may be a 128-bit UUID.")
    private List<String> symbols = new ArrayList<>();

    @Option(
            names = {"-I", "--include"},
            paramLabel = "DIR",
            order = ORDER + 1,
            description = "Also look for headers in this folder.")
    private List<Path> folders = new ArrayList<>();

    @Option(
            names = "--table",
            paramLabel = "NAME",
            order = ORDER + 2,
            description = "The C array to read, where there are several. Repeat it to join them.")
    private List<String> tables = new ArrayList<>();

    @Option(
            names = "--type",
            paramLabel = "NAME=UUID",
            order = ORDER + 3,
            description = "The UUID of a .cybt type that is not built in.")
    private Map<String, Uuid> types = new LinkedHashMap<>();

    /** Reads the file, and shows its warnings. */
    public DatabaseFile read(Path path, Job job) {
        ImportOptions options = ImportOptions.defaults();
        for (String symbol : symbols) {
            String[] parts = symbol.split("=", 2);
            options = options.withSymbol(parts[0], parts.length == 1 ? "1" : parts[1]);
        }
        for (Path folder : folders) {
            options = options.withIncludeFolder(folder);
        }
        for (String table : tables) {
            options = options.withTable(table);
        }
        for (Map.Entry<String, Uuid> type : types.entrySet()) {
            options = options.withType(type.getKey(), type.getValue());
        }
        DatabaseFile file = DatabaseFile.read(path, options);
        file.warnings().forEach(job::warn);
        return file;
    }
}
