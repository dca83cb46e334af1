package dev.airocbridge.gatt.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.uuid.Uuid;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class GattCacheTest {
    private static final Address PEER = Address.parse("20:81:9A:10:00:02");
    private static final String FILE = "20819A100002-public.json";
    private static final Uuid VENDOR = Uuid.parse("b1c20001-e4f5-4617-8239-4a5b6c7d8e9f");
    private static final RemoteDatabase DATABASE = new RemoteDatabase(
            "a1".repeat(16),
            List.of(new RemoteService(
                    VENDOR,
                    false,
                    new HandleRange(0x10, 0xFFFF),
                    List.of(new IncludeDeclaration(0x11, ClientRig.BATTERY, new HandleRange(1, 4))),
                    List.of(new RemoteCharacteristic(
                            VENDOR,
                            ClientRig.LEVEL,
                            0x12,
                            0x13,
                            Set.of(Property.READ, Property.NOTIFY),
                            List.of(new RemoteDescriptor(0xFFFF, Uuid.of16(0x2902))))))));

    /** Files that users already have must stay readable. */
    private static final String VERSION_1 = """
            {"version":1,"hash":"a1a1a1a1a1a1a1a1a1a1a1a1a1a1a1a1","services":[{"handle":16,\
            "uuid":"b1c20001-e4f5-4617-8239-4a5b6c7d8e9f","end":65535,"primary":false,\
            "includes":[{"handle":17,"uuid":"180f","start":1,"end":4}],"characteristics":[{"handle":18,"uuid":"2a19",\
            "value_handle":19,"properties":18,"descriptors":[{"handle":65535,"uuid":"2902"}]}]}]}""";

    @TempDir
    Path directory;

    @Test
    void aFileOutlivesItsStore() throws IOException {
        Path nested = directory.resolve("state/gatt-cache");
        GattCache.directory(nested).save(PEER, DATABASE);
        assertThat(nested.toFile().list()).containsExactly(FILE);
        assertThat(Files.readString(nested.resolve(FILE))).isEqualTo(VERSION_1);
        GattCache later = GattCache.directory(nested);
        assertThat(later.load(PEER)).contains(DATABASE);
        assertThat(later.load(PEER.withType(Address.Type.RANDOM))).isEmpty();
        later.remove(PEER);
        assertThat(later.load(PEER)).isEmpty();
    }

    static Stream<String> damaged() {
        return Stream.of(
                "",
                "[]",
                "[".repeat(100_000),
                VERSION_1.substring(0, 100),
                VERSION_1 + " ".repeat(1 << 20),
                VERSION_1.replace("\"version\":1", "\"version\":2"),
                VERSION_1.replace("\"value_handle\":19", "\"value_handle\":0"),
                VERSION_1.replace("\"handle\":65535", "\"handle\":65536"),
                VERSION_1.replace("\"includes\"", "\"other\""),
                VERSION_1.replace("2a19", "xyz"));
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("damaged")
    void aDamagedFileIsNamedAndCostsOnlyADiscovery(String contents) throws IOException {
        Files.writeString(directory.resolve(FILE), contents);
        GattCache cache = GattCache.directory(directory);
        assertThatThrownBy(() -> cache.load(PEER))
                .isInstanceOf(BadFileException.class)
                .hasMessageContaining(FILE);
        try (ClientRig rig = new ClientRig(cache)) {
            RemoteCharacteristic level = rig.discover();
            assertThat(cache.load(PEER).orElseThrow().characteristics()).contains(level);
        }
    }

    @Test
    void aDirectoryThatCannotBeMadeDoesNotFailDiscovery() throws IOException {
        try (ClientRig rig = new ClientRig(GattCache.directory(Files.createFile(directory.resolve("a-file"))))) {
            assertThat(rig.discover().valueHandle()).isEqualTo(0x12);
        }
    }

    @Test
    void aFullDirectoryLosesThePeerThatWasUsedLongestAgoAndNothingElse() throws IOException {
        Path notes =
                Files.setLastModifiedTime(Files.createFile(directory.resolve("notes.json")), FileTime.fromMillis(0));
        for (int i = 0; i < 256; i++) {
            Path file = Files.writeString(directory.resolve(String.format("%012X-public.json", i)), VERSION_1);
            Files.setLastModifiedTime(file, FileTime.fromMillis(10_000L * (i + 1)));
        }
        assertEvictsTheSecond(GattCache.directory(directory));
        assertThat(notes).exists();
        assertThat(directory.toFile().list()).hasSize(257);
    }

    @Test
    void memoryIsBoundedLikewise() {
        GattCache cache = GattCache.inMemory();
        IntStream.range(0, 256).forEach(i -> cache.save(peer(i), DATABASE));
        assertEvictsTheSecond(cache);
        GattCache none = GattCache.none();
        none.save(PEER, DATABASE);
        assertThat(none.load(PEER)).isEmpty();
    }

    private static void assertEvictsTheSecond(GattCache full) {
        assertThat(full.load(peer(0))).isPresent();
        full.save(PEER, DATABASE);
        assertThat(full.load(peer(1))).isEmpty();
        assertThat(List.of(peer(0), peer(2), PEER))
                .allMatch(peer -> full.load(peer).isPresent());
    }

    private static Address peer(int number) {
        return new Address(number, Address.Type.PUBLIC);
    }
}
