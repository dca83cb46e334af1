package dev.airocbridge.testkit.server;

import java.nio.file.Files;
import java.nio.file.Path;

/** For tests that read the project's own documents. */
final class Repository {
    private Repository() {}

    static Path root() {
        for (Path folder = Path.of("").toAbsolutePath(); folder != null; folder = folder.getParent()) {
            if (Files.isDirectory(folder.resolve("gatt-core"))) {
                return folder;
            }
        }
        throw new IllegalStateException("run the tests from inside the repository");
    }
}
