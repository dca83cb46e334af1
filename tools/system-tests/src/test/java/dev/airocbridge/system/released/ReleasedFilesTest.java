package dev.airocbridge.system.released;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.airocbridge.cli.CommandAccess;
import dev.airocbridge.gatt.client.GattCache;
import dev.airocbridge.gatt.client.HandleRange;
import dev.airocbridge.gatt.client.IncludeDeclaration;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.client.RemoteDatabase;
import dev.airocbridge.gatt.client.RemoteDescriptor;
import dev.airocbridge.gatt.client.RemoteService;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.Bond.LeKeys;
import dev.airocbridge.security.Bond.LinkKey;
import dev.airocbridge.security.Bond.LongTermKey;
import dev.airocbridge.security.Bond.SigningKey;
import dev.airocbridge.security.BondStore;
import dev.airocbridge.security.ClientState;
import dev.airocbridge.security.Key;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.system.Repository;
import dev.airocbridge.uuid.Uuid;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Files that the release a2be5fb wrote must open whole. Its jar saved the values below, and made the benchmark result.
 * Never write these files again: add those of a later release beside them.
 */
class ReleasedFilesTest {
    private static final Path RELEASED =
            Repository.root().resolve("tools/system-tests/src/test/resources/dev/airocbridge/system/released");

    private static final Address LOCAL = Address.parse("00:A0:50:00:00:01");
    private static final Address OTHER_LOCAL = Address.parse("C0:00:00:00:00:02/random");
    private static final Address SENSOR = Address.parse("C4:7E:10:52:9B:03/random");
    private static final Address LAPTOP = Address.parse("20:81:9A:10:00:04");
    private static final Address PHONE = Address.parse("20:81:9A:10:00:05");
    private static final String HASH = "00112233445566778899aabbccddeeff";

    /** Legacy LE with every key, BR/EDR alone, and both transports with Secure Connections. */
    private static final List<Bond> BONDS = List.of(
            new Bond(
                    LOCAL,
                    SENSOR,
                    new LeKeys(
                            new SecurityLevel(true, false, false, 12),
                            new LongTermKey(key(0x10), 0x1234, 0x8877665544332211L),
                            new LongTermKey(key(0x20), 0xFFFF, 7),
                            key(0x30),
                            new SigningKey(key(0x40), 5),
                            new SigningKey(key(0x50), SigningKey.EXHAUSTED)),
                    null,
                    new ClientState(Map.of(0x000A, 2, 0x0023, 1), 0x07, HASH)),
            new Bond(LOCAL, LAPTOP, null, new LinkKey(key(0x60), 0x04), null),
            new Bond(
                    OTHER_LOCAL,
                    PHONE,
                    new LeKeys(
                            new SecurityLevel(true, true, true, 16),
                            new LongTermKey(key(0x70), 0, 0),
                            new LongTermKey(key(0x70), 0, 0),
                            key(0x80),
                            null,
                            null),
                    new LinkKey(key(0x90), 0x08),
                    new ClientState(Map.of(), 0, "")));

    private static final Uuid BATTERY = Uuid.of16(0x180F);
    private static final Uuid VENDOR = Uuid.parse("b1c20001-e4f5-4617-8239-4a5b6c7d8e9f");
    private static final RemoteDatabase DATABASE = new RemoteDatabase(
            HASH,
            List.of(
                    new RemoteService(
                            BATTERY,
                            false,
                            new HandleRange(1, 5),
                            List.of(),
                            List.of(new RemoteCharacteristic(
                                    BATTERY,
                                    Uuid.of16(0x2A19),
                                    2,
                                    3,
                                    Set.of(Property.READ, Property.NOTIFY),
                                    List.of(
                                            new RemoteDescriptor(4, Uuid.of16(0x2902)),
                                            new RemoteDescriptor(5, Uuid.of16(0x2904)))))),
                    new RemoteService(
                            VENDOR,
                            true,
                            new HandleRange(0x20, 0xFFFF),
                            List.of(new IncludeDeclaration(0x21, BATTERY, new HandleRange(1, 5))),
                            List.of(new RemoteCharacteristic(
                                    VENDOR, VENDOR, 0x22, 0x23, Property.fromBits(0xFF), List.of())))));

    /** The 16 bytes that count up from the first. */
    private static Key key(int first) {
        byte[] bytes = new byte[Key.LENGTH];
        for (int i = 0; i < bytes.length; i++) {
            bytes[i] = (byte) (first + i);
        }
        return Key.fromWire(bytes);
    }

    @TempDir
    Path state;

    /** Opening may lock, stamp or migrate a file, so the tests work on copies. */
    @BeforeEach
    void copyTheFiles() throws IOException {
        try (Stream<Path> files = Files.walk(RELEASED)) {
            for (Path file : files.skip(1).toList()) {
                Files.copy(file, state.resolve(RELEASED.relativize(file)));
            }
        }
    }

    @Test
    void theBondsOpenWholeAndSurviveAChange() {
        Path file = state.resolve("bonds.json");
        assertThat(BondStore.file(file).bonds()).containsExactlyInAnyOrderElementsOf(BONDS);

        BondStore.file(file).save(Bond.between(LOCAL, PHONE).withLinkKey(new LinkKey(key(0), 0x05)));

        BondStore reopened = BondStore.file(file);
        assertThat(reopened.bonds()).hasSize(BONDS.size() + 1).containsAll(BONDS);
        assertThat(reopened.identityKey(LOCAL, key(0))).isEqualTo(key(0xA0));
        assertThat(reopened.identityKey(OTHER_LOCAL, key(0))).isEqualTo(key(0xB0));
    }

    @Test
    void theCommandFindsTheBondsInItsStateDirectory() throws IOException {
        assertThat(airoc("bonds --json --state-dir", state).toString())
                .contains(SENSOR.toString(), LAPTOP.toString(), PHONE.toString());
    }

    @Test
    void theCachedDatabaseOpensWhole() {
        assertThat(GattCache.directory(state.resolve("gatt-cache")).load(SENSOR))
                .contains(DATABASE);
    }

    /** A run may be slow on a busy machine, but it must not fail for want of a match in the baseline. */
    @Test
    void theBenchmarkResultServesAsABaseline() throws IOException {
        JsonNode result = airoc(
                "bench --size 20 --mode notify,ping --seconds 0.2 --warmup 0 --json --baseline",
                state.resolve("bench.json"));
        assertThat(result.get("runs")).hasSize(2);
        assertThat(result.get("failures"))
                .allMatch(failure -> failure.asText().matches(".*(below the baseline|carried no).*"));
    }

    private static JsonNode airoc(String words, Path file) throws IOException {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        String[] args = Stream.concat(Stream.of(words.split(" ")), Stream.of(file.toString()))
                .toArray(String[]::new);
        CommandAccess.run(new PrintWriter(out, true), new PrintWriter(err, true), args);
        assertThat(out.toString()).as(err.toString()).isNotEmpty();
        return new ObjectMapper().readTree(out.toString());
    }
}
