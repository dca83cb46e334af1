package dev.airocbridge.system.fuzz;

import dev.airocbridge.hci.error.BadFileException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;

/** A reader of files. It may refuse an input only by {@link BadFileException}, with a message that is safe to print. */
record FileTarget(String name, List<byte[]> seeds, Consumer<Path> reader) implements Target {
    /** One for each process, since several may run at once. */
    static final Path FOLDER = newFolder();

    @Override
    public boolean run(byte[] input) {
        try {
            reader.accept(write(name, input));
            return true;
        } catch (BadFileException e) {
            printable(e.getMessage());
            return false;
        }
    }

    static void printable(String message) {
        if (message.isBlank() || message.chars().anyMatch(c -> c != '\n' && Character.isISOControl(c))) {
            throw new AssertionError("not fit for a terminal: " + message.replaceAll("\\p{Cc}", "<?>"));
        }
    }

    static Path write(String name, byte[] content) {
        try {
            return Files.write(FOLDER.resolve(name), content);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static byte[] read(Path file) {
        try {
            return Files.readAllBytes(file);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Path newFolder() {
        try {
            return Files.createTempDirectory(Files.createDirectories(Path.of("target")), "fuzz");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
