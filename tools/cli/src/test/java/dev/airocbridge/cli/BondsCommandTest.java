package dev.airocbridge.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.BondStore;
import dev.airocbridge.security.ClientState;
import dev.airocbridge.security.Key;
import dev.airocbridge.security.SecurityLevel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code bonds}, and what the security options refuse before a port is opened. */
class BondsCommandTest {
    private static final String SECRET = "abcdef00112233445566778899aabbcc";
    private static final String FIRST = "20:81:9A:10:00:01";
    private static final String SECOND = "20:81:9A:10:00:02";
    private static final String SENSOR = "C4:7E:10:52:9B:03/random";

    @TempDir
    Path state;

    private BondStore store;

    @BeforeEach
    void bond() {
        store = BondStore.file(state.resolve("bonds.json"));
        Key key = Key.fromWire(Bytes.parseHex(SECRET));
        Bond.LongTermKey ltk = new Bond.LongTermKey(key, 0, 0);
        Bond.LeKeys keys = new Bond.LeKeys(SecurityLevel.AUTHENTICATED_SECURE_CONNECTIONS, ltk, ltk, key, null, null);
        store.save(new Bond(
                Address.parse(FIRST), Address.parse(SENSOR), keys, null, new ClientState(Map.of(9, 1), 0, "")));
        store.save(new Bond(Address.parse(SECOND), Address.parse(SENSOR), keys, null, null));
        store.save(new Bond(Address.parse(FIRST), Address.parse(SECOND), null, new Bond.LinkKey(key, 4), null));
    }

    private Cli.Result run(String words) {
        return Cli.run(Stream.concat(Stream.of(words.split(" ")), Stream.of("--state-dir", state.toString()))
                .toArray());
    }

    @Test
    void theListShowsEachBondAndNoKey() {
        assertThat(run("bonds").out().replaceAll("  +", "|").lines())
                .containsExactly(
                        "PEER|LOCAL|TRANSPORT|SECURITY",
                        SENSOR + "|" + FIRST + "|LE|encrypted, authenticated, Secure Connections, 16-byte key, IRK",
                        SENSOR + "|" + SECOND + "|LE|encrypted, authenticated, Secure Connections, 16-byte key, IRK",
                        SECOND + "|" + FIRST + "|BR/EDR|encrypted, 16-byte key");
        Cli.Result json = run("bonds list --json");
        assertThat(json.json().at("/bonds/0/cccds/0/handle").asInt()).isEqualTo(9);
        assertThat(json.out()).doesNotContainIgnoringCase(SECRET);
    }

    @ParameterizedTest
    @CsvSource({
        "bonds forget c47e10529b03,                        0, 1",
        "bonds forget --peer c47e10529b03 --local 20819a100002, 0, 2",
        "bonds forget --all,                               0, 0",
        "bonds forget --all --local 20819a100001,          0, 1",
        "bonds forget c47e10529b03 00:00:00:00:00:09,      1, 3",
        "bonds forget,                                     2, 3",
        "bonds forget --all c47e10529b03,                  2, 3",
        "bonds forget Sensor,                              2, 3",
        "bonds --all,                                      0, 3"
    })
    void onlyWhatIsNamedIsForgotten(String words, int exit, int left) {
        assertThat(run(words).exit()).isEqualTo(exit);
        assertThat(store.bonds()).hasSize(left);
    }

    @ParameterizedTest
    @ValueSource(strings = {"bonds", "bonds forget --all", "pair --peer Lock --port absent"})
    void aDamagedFileIsNamedAndKept(String words) throws IOException {
        Path file = Files.writeString(state.resolve("bonds.json"), "{\"version\": 2}");
        Cli.Result result = run(words);
        assertThat(result.exit()).isEqualTo(2);
        assertThat(result.err()).contains(file.toString(), "version 2");
        assertThat(file).hasContent("{\"version\": 2}");
    }

    @ParameterizedTest
    @CsvSource({
        "--security high,                                --security takes one of",
        "--io screen,                                    --io takes one of",
        "--passkey 1234567,                              six digits",
        "--io none --security authenticated,             only Just Works",
        "--min-key-size 6,                               --min-key-size",
        "--min-key-size 16 --max-key-size 8,             shorter than the one demanded",
        "--security secure-connections --legacy-pairing, both demanded and switched off"
    })
    void impossibleSecurityOptionsAreWrongUsage(String options, String message) {
        Cli.Result result = run("pair --peer Lock --port absent " + options);
        assertThat(result.exit()).isEqualTo(2);
        assertThat(result.err()).contains(message);
    }
}
