package dev.airocbridge.cli.shell;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.uuid.Uuid;
import dev.airocbridge.uuid.UuidNames;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** From a script's bytes to words, attributes and values. */
class ScriptTextTest {
    private static List<Input.Line> lines(byte[] bytes) throws IOException {
        ScriptLines reader = new ScriptLines(new ByteArrayInputStream(bytes));
        List<Input.Line> all = new ArrayList<>();
        for (Optional<Input.Line> line = reader.next(); line.isPresent(); line = reader.next()) {
            all.add(line.get());
        }
        return all;
    }

    private static Words words(String text) {
        return new Words(new Input.Line(1, text, false));
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void marksAndLineEndsChangeNothing(String charset) throws IOException {
        List<Input.Line> lines = lines("\uFEFFconnect Café\r\n\r\nrssi\rpair\n quit\u00A0\u001A".getBytes(charset));
        assertThat(lines)
                .filteredOn(line -> !Words.isBlank(line))
                .map(line -> line.number() + " " + new Words(line).rest(""))
                .containsExactly("1 connect Café", "3 rssi", "4 pair", "5 quit");
    }

    @Test
    void bytesThatAreNoUtf8FailTheirLineButNotAComment() throws IOException {
        List<Input.Line> lines = lines("write 0x12 \"café\"\nrssi # café\n".getBytes(ISO_8859_1));
        assertThatThrownBy(() -> new Words(lines.get(0))).hasMessageContaining("not UTF-8");
        assertThat(new Words(lines.get(1)).rest("")).isEqualTo("rssi");
    }

    @Test
    void aLongLineIsOneFailureUnlessItIsAComment() throws IOException {
        String mebibyte = "0".repeat(1 << 20);
        List<Input.Line> lines =
                lines(("write 0x12 %s\r\n#%<s\nrssi #%<s\n%s".formatted(mebibyte, " ".repeat(1 << 20) + "x"))
                        .getBytes(UTF_8));
        assertThat(lines).hasSize(4).allMatch(line -> line.text().length() == Input.LONGEST_LINE);
        assertThatThrownBy(() -> new Words(lines.get(0))).hasMessage("the line is longer than 16384 characters");
        assertThat(lines).map(Words::isBlank).containsExactly(false, true, false, false);
        assertThat(new Words(lines.get(2)).rest("")).isEqualTo("rssi");
    }

    @Test
    void aStringOfNothingButEscapesNeedsNoDeepStack() {
        assertThat(words('"' + "\\n".repeat(8000) + '"').next("")).isEqualTo("\n".repeat(8000));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            01 ff              | 01ff
            0x01,0xFF # note   | 01ff
            01:02-03           | 010203
            "é#"               | c3a923
            "a\\"\\r\\n"       | 61220d0a
            'a\\n'             | 615c6e
            01 "01" 02         | 01303102
            ""                 | ``
            """)
    void valuesAreHexOrText(String typed, String hex) {
        assertThat(words(typed).value()).asHexString().isEqualToIgnoringCase(hex);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            0x2A 01                      | 42    |
            0x2a19 01                    | 10777 |
            2A19 01                      |       | 2a19
            Battery Level 01             |       | 2a19
            "battery level" 01           |       | 2a19
            BATTERY_LEVEL 01             |       | 2a19
            battery level state 01       |       | 2a1b
            00002a19-0000-1000-8000-00805f9b34fb 01 | | 2a19
            """)
    void attributesAreHandlesUuidsOrNames(String typed, @Nullable Integer handle, @Nullable String uuid) {
        Words words = words(typed);
        assertThat(AttributeName.take(words, List.of()))
                .isEqualTo(new AttributeName(handle, uuid == null ? null : Uuid.parse(uuid), false));
        assertThat(words.value()).containsExactly(1);
    }

    @Test
    void everyNameThatTabOffersMeansItsAttribute() {
        assertThat(UuidNames.all().keySet())
                .allMatch(uuid -> uuid.equals(AttributeName.take(words(AttributeName.typed(uuid)), List.of())
                        .type()));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            2a19 | 64               | 64  (100 %)
            2a19 | 65               | 65
            2a19 | 6400             | 6400
            2a19 | ''               | (empty)
            2a07 | fc               | fc  (-4 dBm)
            2a37 | 012c01           | 012c01  (300 bpm)
            2a1c | 006c0100ff       | 006c0100ff  (36.4 C)
            2a1c | 00ffff7f00       | 00ffff7f00
            2a6e | 0cfe             | 0cfe  (-5 C)
            2a04 | 060028000200c800 | 060028000200c800  (interval 7.5 to 50 ms, latency 2, timeout 2000 ms)
            2a04 | ffffffff0000ffff | ffffffff0000ffff  (interval any to any ms, latency 0, timeout any ms)
            2902 | 0200             | 0200  (indications)
            """)
    void standardValuesAreNamedOnlyIfTheyHaveTheStandardForm(String uuid, String hex, String shown) {
        assertThat(StandardValues.show(Uuid.parse(uuid), HexFormat.of().parseHex(hex)))
                .isEqualTo(shown);
    }

    @Test
    void aTerminalBreaksLinesBetweenWordsAndNeverInAValue() {
        String value = "ab".repeat(50);
        assertThat(WordWrap.of("word ".repeat(9) + "end\n0x0022: " + value + "\n", 40))
                .isEqualTo("word ".repeat(7) + "word\n    word end\n0x0022: " + value + "\n");
    }
}
