package dev.airocbridge.gatt.db.file;

import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.hci.error.BadFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/**
 * A firmware's own GATT database: a Bluetooth Configurator {@code .cybt}, a C table of AIROC macros, or the bytes that
 * such a table compiles to. Handles are kept exactly, and no attribute is added. Safe for any thread.
 */
public final class DatabaseFile {
    private final GattDatabase database;
    private final List<String> warnings;

    private DatabaseFile(GattDatabase database, List<String> warnings) {
        this.database = database;
        this.warnings = warnings;
    }

    /** Like {@link #read(Path, ImportOptions)}, with the default options. */
    public static DatabaseFile read(Path file) {
        return read(file, ImportOptions.defaults());
    }

    /**
     * Reads a file of any of the three kinds. Headers are looked for beside it, and skipped if they are absent.
     *
     * @throws BadFileException naming the file, the line and the cause
     */
    public static DatabaseFile read(Path file, ImportOptions options) {
        byte[] bytes = Source.bytes(file);
        String name = file.toString().toLowerCase(Locale.ROOT);
        Draft draft = new Draft(new Place(file.toString(), 0));
        Source source = Source.decode(file, bytes);
        String text = source.text().stripLeading();
        if (text.startsWith("version https://git-lfs")) {
            throw draft.file().fault("this is a Git LFS pointer. Run 'git lfs pull' to fetch the real file");
        } else if (name.endsWith(".bin") || startsWithService(bytes)) {
            draft.addTable(draft.file(), bytes);
        } else if (text.isEmpty()) {
            throw draft.file().fault("the file is empty");
        } else if (text.indexOf(0) >= 0) {
            throw draft.file().fault("this is neither text nor a compiled GATT table");
        } else if (name.endsWith(".cybt") || text.startsWith("<")) {
            new CybtReader(draft, options, source.guessed()).read(Element.parse(source));
        } else {
            new MacroTableReader(draft, options).read(source);
        }
        return new DatabaseFile(draft.build(), draft.warnings());
    }

    private static boolean startsWithService(byte[] bytes) {
        return bytes.length >= 8 && bytes[2] == 0x02 && (bytes[4] & 0xFE) == 0 && bytes[5] == 0x28;
    }

    /** The database. A value that the file does not give starts empty and holds up to 512 bytes. */
    public GattDatabase database() {
        return database;
    }

    /** What had to be assumed or looks wrong, each with its file and line. Show these to the user. */
    public List<String> warnings() {
        return warnings;
    }
}
