package dev.airocbridge.gatt.db.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.airocbridge.gatt.db.Permission;
import dev.airocbridge.hci.error.BadFileException;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;

abstract class FileTestBase {
    @TempDir
    Path folder;

    static String fixture(String name) {
        try (InputStream in = FileTestBase.class.getResourceAsStream(name)) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Handle, type, permissions, maximum length and value. */
    static List<String> rows(DatabaseFile file) {
        return file.database().attributes().stream()
                .map(a -> String.format(
                                "%04x %.8s %02x %d %s",
                                a.handle(),
                                a.type(),
                                Permission.toBits(a.permissions()),
                                a.maxLength(),
                                HexFormat.of().formatHex(a.value()))
                        .strip())
                .toList();
    }

    Path write(String name, String text) {
        return write(name, text.getBytes(UTF_8));
    }

    Path write(String name, byte[] bytes) {
        try {
            Files.createDirectories(folder.resolve(name).getParent());
            return Files.write(folder.resolve(name), bytes);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The message that refuses the file, without the folder. */
    String refusal(Path file) {
        BadFileException refusal = catchThrowableOfType(BadFileException.class, () -> DatabaseFile.read(file));
        return refusal == null ? "accepted" : refusal.getMessage().replace(folder + File.separator, "");
    }
}
