package dev.airocbridge.hci.airoc;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.util.Bytes;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class HexImageTest {
    /** The shape of a CYW20819 minidriver: a range elsewhere comes in mid-file. */
    private static final String MINIDRIVER = """
            :020000040027D3
            :04040000DEADBEEFC0
            :020000040031C9
            :020404000000F6
            :020000040027D3
            :020404000102F3
            :0400000500270401CB
            :00000001FF
            """;

    static Stream<byte[]> savedInOtherWays() {
        return Stream.of(
                MINIDRIVER.getBytes(UTF_8),
                MINIDRIVER.replace("\n", "\r\n").getBytes(UTF_8),
                MINIDRIVER.replace("\n", "\r").getBytes(UTF_8),
                MINIDRIVER.replace("\n", " \t\n\n  ").getBytes(UTF_8),
                MINIDRIVER.toLowerCase(Locale.ROOT).strip().getBytes(UTF_8),
                ("\uFEFF\n" + MINIDRIVER + "\u001A").getBytes(UTF_8),
                ("\uFEFF" + MINIDRIVER).getBytes(UTF_16LE),
                ("\uFEFF" + MINIDRIVER).getBytes(UTF_16BE),
                MINIDRIVER.getBytes(UTF_16LE),
                MINIDRIVER.getBytes(UTF_16BE));
    }

    @ParameterizedTest
    @MethodSource("savedInOtherWays")
    void readsTheSameImage(byte[] file) {
        HexImage image = HexImage.parse("m.hex", file);

        assertThat(image.segments().stream().map(Segment::address)).containsExactly(0x270400L, 0x310404L);
        assertThat(Bytes.hex(image.segments().get(0).data())).isEqualTo("DE AD BE EF 01 02");
        assertThat(image.entry()).isEqualTo(0x270400);
        assertThat(image.records()).isEqualTo(8);
        assertThat(image.payloadBytes()).isEqualTo(8);
    }

    @Test
    void everyShorterLengthIsNamedAsCutOff() {
        for (int length = 1; length < MINIDRIVER.length() - 1; length++) {
            String cut = MINIDRIVER.substring(0, length);
            assertThatThrownBy(() -> parse(cut), cut).hasMessageStartingWith("m.hex is cut off");
        }
    }

    @Test
    void addressesAreUnsignedAndSegmentRecordsCount() {
        assertThat(parse(":02000004FF00FB :01001000559A :00000001FF").entry()).isEqualTo(0xFF000010L);
        assertThat(parse(":020000021200EA :01001000559A :00000001FF").entry()).isEqualTo(0x12010);
    }

    @Test
    void crcIsZlibs() {
        assertThat(parse(":090000003132333435363738391A :00000001FF")
                        .segments()
                        .get(0)
                        .crc32())
                .isEqualTo(0xCBF43926L);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            :01001000559B :00000001FF                 | line 1 has a wrong checksum
            :01001000G59A :00000001FF                 | no hex digit
            :020010005599 :00000001FF                 | calls for 14
            :00000006FA :00000001FF                   | unknown record type 6
            :0100000400FB :00000001FF                 | needs 2 bytes
            :01001000559A :00000001FF :01001000559A   | line 3 follows the end-of-file
            :01001000559A :010010005699 :00000001FF   | two values for address 0x00000010
            :02000004FFFFFC :02FFFF00000000           | past the end
            :00000001FF                               | no data record
            S00600004844521B                          | is not Intel HEX
            <html>                                    | web page
            """)
    void namesTheFault(String lines, String fault) {
        assertThatThrownBy(() -> parse(lines))
                .isInstanceOf(BadFileException.class)
                .hasMessageContaining(fault);
    }

    private static HexImage parse(String lines) {
        return HexImage.parse("m.hex", lines.replace(' ', '\n').getBytes(UTF_8));
    }
}
