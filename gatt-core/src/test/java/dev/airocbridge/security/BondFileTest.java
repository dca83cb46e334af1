package dev.airocbridge.security;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.security.Bond.LeKeys;
import dev.airocbridge.security.Bond.LinkKey;
import dev.airocbridge.security.Bond.LongTermKey;
import dev.airocbridge.security.Bond.SigningKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BondFileTest {
    private static final Address LOCAL = Address.parse("20:81:9A:10:00:01");
    private static final String SECRET = "abcdef00112233445566778899aabbcc";
    private static final Key KEY = Key.fromWire(Bytes.parseHex(SECRET));
    private static final Bond BOND = new Bond(
            LOCAL,
            Address.parse("C4:7E:10:52:9B:03/random"),
            new LeKeys(
                    SecurityLevel.AUTHENTICATED.withKeySize(16),
                    new LongTermKey(KEY, 0xFFFF, 0x8807060504030201L),
                    new LongTermKey(KEY, 1, 2),
                    KEY,
                    new SigningKey(KEY, 1L << 32),
                    new SigningKey(KEY, 7)),
            new LinkKey(KEY, 8),
            new ClientState(Map.of(9, 1), 5, "90a9"));

    /** Files like this one exist, so it must stay readable. */
    private static final String VERSION_1 = """
            {"version": 1, "identities": [{"local": "20:81:9A:10:00:01", "irk": "KEY"}],
             "bonds": [{"local": "20:81:9A:10:00:01", "peer": "C4:7E:10:52:9B:03/random",
              "le": {"authenticated": true, "secure_connections": false, "key_size": 16,
               "central_ltk": {"key": "KEY", "ediv": 65535, "rand": "0102030405060788"},
               "peripheral_ltk": {"key": "KEY", "ediv": 1, "rand": "0200000000000000"}, "peer_irk": "KEY",
               "local_csrk": {"key": "KEY", "counter": 4294967296}, "peer_csrk": {"key": "KEY", "counter": 7}},
              "link_key": {"key": "KEY", "type": 8},
              "client": {"features": 5, "database_hash": "90a9", "cccds": [{"handle": 9, "value": 1}]}}]}""";

    @TempDir
    Path directory;

    private Path file;
    private BondStore store;

    @BeforeEach
    void open() {
        file = directory.resolve("bonds.json");
        store = BondStore.file(file);
    }

    @Test
    void versionOneIsRead() throws IOException {
        Files.writeString(file, VERSION_1.replace("KEY", SECRET));
        assertThat(store.bonds()).containsExactly(BOND);
        assertThat(store.identityKey(LOCAL, Key.fromWire(new byte[16]))).isEqualTo(KEY);
    }

    @Test
    void everyFieldSurvivesAndEachBoardHasItsOwnBond() {
        Bond otherBoard = Bond.between(Address.parse("20:81:9A:10:00:02"), BOND.peer());
        store.identityKey(LOCAL, KEY);
        store.save(BOND);
        store.save(otherBoard);
        assertThat(BondStore.file(file).bonds()).containsExactly(BOND, otherBoard);
        store.remove(LOCAL, BOND.peer());
        assertThat(store.bonds()).containsExactly(otherBoard);
        assertThat(store.identityKey(LOCAL, Key.fromWire(new byte[16]))).isEqualTo(KEY);
    }

    @Test
    void readingCreatesNothing() {
        assertThat(BondStore.file(directory.resolve("state/bonds.json")).bonds())
                .isEmpty();
        assertThat(directory).isEmptyDirectory();
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void onlyTheOwnerCanReadItAndALinkStaysALink() throws IOException {
        Path nested = directory.resolve("state/bonds.json");
        BondStore.file(nested).identityKey(LOCAL, KEY);
        Files.setPosixFilePermissions(nested, PosixFilePermissions.fromString("rw-rw-rw-"));
        Files.createSymbolicLink(file, nested);
        store.save(BOND);
        assertThat(file).isSymbolicLink();
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(nested)))
                .isEqualTo("rw-------");
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(nested.getParent())))
                .isEqualTo("rwx------");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            "version": 1     | "version": 2             | version 2
            "version": 1,    | ''                       | $.version is missing
            "key_size": 16   | "key_size": 6            | $.bonds[0].le.key_size is not a number from 7 to 16
            "type": 8        | "type": 8, "colour": 1   | $.bonds[0].link_key has an unknown field
            "type": 8        | "type": 8, "type": 8     | damaged at line 7
            "peer_irk": "KEY | "peer_irk": "KEY0        | peer_irk is not 16 bytes
            "peer_irk": "KEY | "peer_irk": "KEYx        | peer_irk is not hex
            "peer_irk": "KEY | "peer_irk": KEY          | damaged at line 5
            C4:7E            | KEY                      | peer is not a device address
            true             | 1                        | authenticated is not true or false
            "counter": 7     | "counter": 7.5           | counter is not a number
            ]}}]}            | ]}}]} {}                 | damaged at line 8
            """)
    void aDamagedFileIsNamedAndKept(String good, String bad, String message) throws IOException {
        assertRefused(VERSION_1.replace(good, bad).replace("KEY", SECRET), message);
    }

    @Test
    void aFileCutAnywhereIsRefused() throws IOException {
        String whole = VERSION_1.replace("KEY", SECRET);
        for (int length = 0; length < whole.length(); length += 23) {
            assertRefused(whole.substring(0, length), "cannot be used");
        }
    }

    @Test
    void sizeAndDepthAreBounded() throws IOException {
        assertRefused(" ".repeat((4 << 20) + 1), "larger than 4 MiB");
        assertRefused("[".repeat(100_000), "damaged");
        assertRefused("[" + "{},".repeat(1_000_000) + "{}]", "damaged");
    }

    @Test
    void aFullFileRefusesOneMoreAndStaysReadable() throws IOException {
        String whole = VERSION_1.replace("KEY", SECRET);
        int start = whole.indexOf("{\"local\"", whole.indexOf("bonds"));
        String bond = whole.substring(start, whole.length() - 2);
        Files.writeString(
                file,
                whole.substring(0, start)
                        + String.join(
                                ",",
                                IntStream.range(0, 2000)
                                        .mapToObj(n -> bond.replace(
                                                "C4:7E:10:52:9B:03", new Address(n, Address.Type.PUBLIC).toString()))
                                        .toList())
                        + "]}");
        assertThatThrownBy(() -> store.save(BOND)).hasMessageContaining("full at 2000 bonds");
        store.identityKey(BOND.peer(), KEY);
        assertThat(store.bonds()).hasSize(2000);
    }

    @Test
    void threadsWithTheirOwnStoresLoseNothing() {
        IntStream.range(0, 20)
                .parallel()
                .forEach(n -> BondStore.file(file).save(Bond.between(LOCAL, new Address(n, Address.Type.PUBLIC))));
        assertThat(store.bonds()).hasSize(20);
    }

    @Test
    void noTextFormShowsAKey() {
        assertThat(BOND + " " + new OobData(KEY, KEY))
                .contains("(secret)")
                .doesNotContainIgnoringCase("abcdef", "ab cd", "[B@");
    }

    private void assertRefused(String contents, String message) throws IOException {
        Files.writeString(file, contents);
        assertThatThrownBy(() -> store.save(BOND))
                .isInstanceOf(BadFileException.class)
                .hasMessageContainingAll(file.toString(), message)
                .hasMessageNotContaining("abcdef")
                .hasNoCause();
        assertThat(Files.readString(file).equals(contents))
                .as("the file is unchanged")
                .isTrue();
    }
}
