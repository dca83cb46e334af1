package dev.airocbridge.gatt.db.file;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds included files as a compiler on Windows would, where case and the kind of slash do not matter. */
final class Headers {
    private static final int SHOWN = 8;

    private final List<Path> folders = new ArrayList<>();
    private final Set<String> absent = new LinkedHashSet<>();

    Headers(Path main, List<Path> includeFolders) {
        folders.add(main.resolveSibling(""));
        for (Path folder : includeFolders) {
            if (!Files.isDirectory(folder)) {
                throw new Place(folder.toString(), 0).fault("no such folder of headers");
            }
            folders.add(folder);
        }
    }

    @Nullable
    Path find(String name, Path includer) {
        List<Path> candidates = new ArrayList<>(folders);
        candidates.add(0, includer.resolveSibling(""));
        for (Path folder : candidates) {
            Path file = find(folder, name.replace('\\', '/'));
            if (file != null && Files.isRegularFile(file)) {
                return file;
            }
        }
        absent.add(name);
        return null;
    }

    /** What to try when a name is unknown. */
    String advice() {
        // The project's own headers are the likelier home of an unknown name.
        List<String> names = absent.stream()
                .filter(name -> !name.matches("std\\w+\\.h|string\\.h"))
                .sorted((a, b) -> Boolean.compare(a.startsWith("wiced"), b.startsWith("wiced")))
                .toList();
        if (names.isEmpty()) {
            return "Define it with -D NAME=VALUE. In Java: ImportOptions.withSymbol.";
        }
        return "Define it with -D NAME=VALUE, or give the folder of its header with -I."
                + " In Java: ImportOptions.withSymbol or ImportOptions.withIncludeFolder. Headers not found: "
                + String.join(", ", names.subList(0, Math.min(SHOWN, names.size())))
                + (names.size() > SHOWN ? ", ..." : "");
    }

    private static @Nullable Path find(Path folder, String name) {
        try {
            if (Files.exists(folder.resolve(name))) {
                return folder.resolve(name);
            }
            Path path = folder;
            for (String part : name.split("/", -1)) {
                path = Files.exists(path.resolve(part)) ? path.resolve(part) : ignoringCase(path, part);
                if (path == null) {
                    return null;
                }
            }
            return path;
        } catch (InvalidPathException | IOException | UncheckedIOException e) {
            return null; // it is then reported as absent
        }
    }

    private static @Nullable Path ignoringCase(Path folder, String name) throws IOException {
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.filter(entry -> entry.getFileName().toString().equalsIgnoreCase(name))
                    .min(Path::compareTo)
                    .orElse(null);
        }
    }
}
