package dev.airocbridge.hci.airoc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.util.Bytes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PatchTest {
    private static final String END = " 4E FC 04 FF FF FF FF";
    /** The shape of a CYW5557x patch: a launch in mid-file, high addresses, and a byte written twice. */
    private static final byte[] TWO_LAUNCHES =
            Bytes.parseHex("4C FC 07 00 D2 46 80 01 02 03  4E FC 04 00 D2 46 90  4C FC 06 02 D2 46 80 AA BB" + END);

    @Test
    void keepsEveryRecordInOrder() {
        Patch patch = Patch.parse("p.hcd", TWO_LAUNCHES);

        assertThat(patch.records()).isEqualTo(4);
        assertThat(patch.launches()).isEqualTo(2);
        assertThat(patch.payloadBytes()).isEqualTo(5);
        assertThat(patch.steps().stream().map(step -> step.segment().address()))
                .containsExactly(0x8046D200L, 0x9046D200L, 0x8046D202L, 0xFFFFFFFFL);
        assertThat(patch.segments()).hasSize(1);
        assertThat(Bytes.hex(patch.segments().get(0).data())).isEqualTo("01 02 AA BB");
    }

    @Test
    void everyShorterLengthIsNamedAsCutOff() {
        for (int length = 1; length < TWO_LAUNCHES.length; length++) {
            byte[] cut = Arrays.copyOf(TWO_LAUNCHES, length);
            assertThatThrownBy(() -> Patch.parse("p.hcd", cut), "%d bytes", length)
                    .isInstanceOf(BadFileException.class)
                    .hasMessageStartingWith("p.hcd is cut off");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''                                                | empty
            '  <!DOCTYPE html><html>'                         | web page
            \uFEFF<html lang="en">                            | web page
            404: Not Found                                    | web page
            version https://git-lfs.github.com/spec/v1        | Git LFS pointer
            :020000040050AA                                   | Intel HEX
            const uint8_t patch[] = { 0x4C, 0xFC };           | C source
            ../cypress/BCM4345C0.hcd                          | it is text
            """)
    void namesTextThatIsNoPatch(String content, String kind) {
        assertThatThrownBy(() -> Patch.parse("p.hcd", content.getBytes(UTF_8)))
                .isInstanceOf(BadFileException.class)
                .hasMessageContaining(kind);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            50 4B 03 04 14 00                                       | ZIP archive
            1F 8B 08 00                                             | gzip
            7F 45 4C 46 01                                          | ELF
            00 00 00 00                                             | starts with 00 00 00 00
            4C FC 05 00 00 22 00 01 4E FC 04 FF FF FF FF 0D 0A      | 2 stray bytes
            4C FC 05 00 00 22 00 01 CE FF 04 EF EE BE FC            | record 2 (at byte 8) has opcode 0xFFCE
            4C FC 03 00 00 22 4E FC 04 FF FF FF FF                  | 3 bytes of parameters
            4E FC 04 FF FF FF FF                                    | no Write RAM
            """)
    void namesBinaryThatIsNoPatch(String content, String kind) {
        assertThatThrownBy(() -> Patch.parse("p.hcd", Bytes.parseHex(content)))
                .isInstanceOf(BadFileException.class)
                .hasMessageContaining(kind);
    }

    @Test
    void leavesOutAnEmbeddedDownloadMinidriver() {
        Patch patch = Patch.parse("p.hcd", Bytes.parseHex("2E FC 00 4C FC 05 00 00 22 00 01" + END));

        assertThat(patch.steps().stream().map(Patch.Step::number)).containsExactly(2, 3);
    }

    @Test
    void readsTheIntendedChipFromTheName() {
        assertThat(Patch.parse("fw/BCM4345C0_003.001.025.0187.0366.hcd", TWO_LAUNCHES)
                        .intendedSubversion())
                .hasValue(0x6119);
        assertThat(Patch.parse("BCM4345C0.hcd", TWO_LAUNCHES).intendedSubversion())
                .isEmpty();
    }

    @Test
    void tellsAnApplicationForFlashFromAPatch() {
        assertThat(Patch.parse("a.hcd", Bytes.parseHex("4C FC 05 00 00 50 00 01" + END))
                        .isFlashImage())
                .isTrue();
        assertThat(Patch.parse("p.hcd", TWO_LAUNCHES).isFlashImage()).isFalse();
    }

    @Test
    void namesFilesThatCannotBeRead(@TempDir Path directory) throws IOException {
        byte[] huge = Arrays.copyOf(TWO_LAUNCHES, Patch.MAX_FILE_BYTES + 1);
        Path large = Files.write(directory.resolve("large.hcd"), huge);

        assertThatThrownBy(() -> Patch.read(large)).hasMessageContaining("larger than 4 MiB");
        assertThatThrownBy(() -> Patch.read(directory)).hasMessageContaining("is a directory");
        assertThatThrownBy(() -> Patch.read(directory.resolve("none.hcd"))).hasMessageContaining("does not exist");
    }

    @Test
    void theNameDecidesTheKindAndThenTheContent(@TempDir Path directory) throws IOException {
        assertThat(FirmwareFile.read(Files.write(directory.resolve("patch.bin"), TWO_LAUNCHES)))
                .isInstanceOf(Patch.class);
        Path misnamed = Files.write(directory.resolve("patch.HEX"), TWO_LAUNCHES);
        assertThatThrownBy(() -> FirmwareFile.read(misnamed)).hasMessageContaining("binary .hcd");
    }

    @Test
    void damageNeverEscapesAsAnotherException() {
        Random random = new Random(1);
        int refused = 0;
        for (int i = 0; i < 3000; i++) {
            byte[] bytes = TWO_LAUNCHES.clone();
            bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
            try {
                assertThat(Patch.parse("p.hcd", bytes).segments()).isNotEmpty();
            } catch (BadFileException e) {
                refused++;
            }
        }
        assertThat(refused).isPositive();
    }
}
