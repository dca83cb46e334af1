package dev.airocbridge.system.limits;

import static dev.airocbridge.system.limits.FileProbes.peer;

import dev.airocbridge.gatt.client.GattCache;
import dev.airocbridge.gatt.client.HandleRange;
import dev.airocbridge.gatt.client.RemoteDatabase;
import dev.airocbridge.gatt.client.RemoteService;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.stream.IntStream;

/** The GATT cache, with too many peers and too large a database. */
final class CacheProbes {
    private static final String BAD = "BadFileException: .*";
    private static final String CACHED = "000000000001-public.json";
    private static final RemoteDatabase EMPTY = new RemoteDatabase("00", List.of());

    private CacheProbes() {}

    static List<Probe> all() {
        return List.of(
                new Probe("cache, peers", "OK: \\[1] gone", () -> {
                    GattCache cache = GattCache.inMemory();
                    IntStream.range(0, 256).forEach(i -> cache.save(peer(i), EMPTY));
                    return addOneMore(cache);
                }),
                new Probe("cache, peers on disk", "OK: \\[1] gone", () -> addOneMore(fullDirectory())),
                new Probe(
                        "cache, a large database",
                        BAD + "cannot write.*larger than 1 MiB",
                        CacheProbes::saveEveryHandle),
                new Probe("cache, size", BAD + "larger than 1 MiB", () -> load(FileProbes.huge(CACHED, "{"))),
                new Probe(
                        "cache, tokens",
                        BAD + "services",
                        () -> load(FileProbes.file(
                                CACHED,
                                "{\"version\":1,\"hash\":\"00\",\"services\":[",
                                145_000,
                                i -> "{\"\":0},",
                                "0]}"))));
    }

    /** The oldest is used first, so the next must go. */
    private static String addOneMore(GattCache cache) {
        cache.load(peer(0)).orElseThrow();
        cache.save(peer(256), EMPTY);
        return IntStream.rangeClosed(0, 256)
                        .filter(i -> cache.load(peer(i)).isEmpty())
                        .boxed()
                        .toList()
                + " gone";
    }

    /** The peers were used a minute apart. */
    private static GattCache fullDirectory() throws IOException {
        Path directory = Path.of("cache");
        GattCache cache = GattCache.directory(directory);
        cache.save(peer(1), EMPTY);
        byte[] contents = Files.readAllBytes(directory.resolve(CACHED));
        for (int i = 0; i < 256; i++) {
            Path file = Files.write(directory.resolve("%012X-public.json".formatted(i)), contents);
            Files.setLastModifiedTime(file, FileTime.fromMillis(i * 60_000L));
        }
        return cache;
    }

    private static String saveEveryHandle() {
        List<RemoteService> services = IntStream.rangeClosed(1, 0xFFFF)
                .mapToObj(i -> new RemoteService(Hosts.DATA, true, new HandleRange(i, i), List.of(), List.of()))
                .toList();
        GattCache.directory(Path.of("cache")).save(peer(1), new RemoteDatabase("00", services));
        return "saved";
    }

    private static Object load(Path file) {
        return GattCache.directory(file.toAbsolutePath().getParent()).load(peer(1));
    }
}
