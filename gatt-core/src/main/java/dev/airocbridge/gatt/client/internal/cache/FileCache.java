package dev.airocbridge.gatt.client.internal.cache;

import dev.airocbridge.gatt.client.GattCache;
import dev.airocbridge.gatt.client.RemoteDatabase;
import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.hci.util.Text;
import dev.airocbridge.store.AtomicFile;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A GATT cache with one JSON file for each peer. A file's modification time records its last use. */
public final class FileCache implements GattCache {
    public static final int MAX_PEERS = 256;
    static final int MAX_FILE_BYTES = 1 << 20;

    /** The names that eviction may delete: cache files, and the temporary files that a killed process leaves. */
    private static final Pattern OWN_FILE = Pattern.compile("[0-9A-F]{12}-(public|random)\\.json(\\d+\\.tmp)?");

    private final Path directory;

    public FileCache(Path directory) {
        this.directory = directory.toAbsolutePath();
    }

    @Override
    public Optional<RemoteDatabase> load(Address peer) {
        Path file = fileOf(peer);
        if (!Files.isRegularFile(file)) {
            return Optional.empty();
        }
        try (InputStream in = Files.newInputStream(file)) {
            RemoteDatabase database = CacheJson.read(bounded(in.readNBytes(MAX_FILE_BYTES + 1)));
            file.toFile().setLastModified(System.currentTimeMillis()); // a read-only cache is still of use
            return Optional.of(database);
        } catch (IOException | IllegalArgumentException e) {
            throw problem("read", file, e);
        }
    }

    @Override
    public void save(Address peer, RemoteDatabase database) {
        Path file = fileOf(peer);
        try {
            byte[] contents = bounded(CacheJson.write(database));
            Files.createDirectories(directory);
            Path temporary = Files.createTempFile(directory, String.valueOf(file.getFileName()), ".tmp");
            AtomicFile.replace(file, temporary, contents);
            evict(file);
        } catch (IOException | IllegalArgumentException e) {
            throw problem("write", file, e);
        }
    }

    @Override
    public void remove(Address peer) {
        try {
            Files.deleteIfExists(fileOf(peer));
        } catch (IOException e) {
            throw problem("remove", fileOf(peer), e);
        }
    }

    private void evict(Path newest) throws IOException {
        List<File> surplus;
        try (Stream<Path> files = Files.list(directory)) {
            surplus = files.filter(file -> !file.equals(newest))
                    .map(Path::toFile)
                    .filter(file -> OWN_FILE.matcher(file.getName()).matches())
                    .map(file -> Map.entry(file, file.lastModified())) // read once: it may change
                    .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
                    .skip(MAX_PEERS - 1)
                    .map(Map.Entry::getKey)
                    .toList();
        }
        for (File file : surplus) {
            Files.deleteIfExists(file.toPath());
        }
    }

    private Path fileOf(Address peer) {
        String type = peer.type() == Address.Type.PUBLIC ? "public" : "random";
        return directory.resolve(String.format(Locale.ROOT, "%012X-%s.json", peer.value(), type));
    }

    private static byte[] bounded(byte[] contents) {
        Require.that(contents.length <= MAX_FILE_BYTES, "it is larger than 1 MiB");
        return contents;
    }

    private static BadFileException problem(String verb, Path file, Exception cause) {
        String why = cause instanceof IOException ? cause.toString() : String.valueOf(cause.getMessage());
        return new BadFileException("cannot " + verb + " " + file + ": " + Text.printable(why), cause);
    }
}
