package dev.airocbridge.system;

import java.nio.file.Files;
import java.nio.file.Path;

/** For tests that read the project's own documents. */
public final class Repository {
    private Repository() {}

    public static Path root() {
        for (Path folder = Path.of("").toAbsolutePath(); folder != null; folder = folder.getParent()) {
            if (Files.isDirectory(folder.resolve("gatt-core"))) {
                return folder;
            }
        }
        throw new IllegalStateException("run the tests from inside the repository");
    }
}
