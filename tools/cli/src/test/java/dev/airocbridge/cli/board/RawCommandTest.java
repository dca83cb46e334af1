package dev.airocbridge.cli.board;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.spec.Reply;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RawCommandTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            0x04 0x0001                | 01011000
            cmd 0x3f 0x04d 0 0 20 0 10 | 014dfc050000200010
            3f 4e ff ff ff ff          | 014efc04ffffffff
            0x01 0x0006 02 00 13       | 01060403020013
            cmd 1 6 02 00 13           | 01060403020013
            01 06 04 03 02 00 13       | 01060403020013
            01 0910 00                 | 01091000
            0x0406 02 00 13            | 01060403020013
            """)
    void hcitoolsFormIsToldFromAPacket(String typed, String packet) {
        assertThat(RawCommand.parse(List.of(typed)).toH4()).asHexString().isEqualToIgnoringCase(packet);
    }

    @ParameterizedTest
    @ValueSource(strings = {"0x40 0x0001", "0x08 0x0400"})
    void fieldsThatOverflowAreRefused(String typed) {
        assertThatThrownBy(() -> RawCommand.parse(List.of(typed))).hasMessageContaining("at most");
    }

    private static List<String> names(Opcode opcode, String mask) {
        Reply reply = new Reply(opcode.code(), 0, HexFormat.of().parseHex(mask), false);
        return Masks.of(reply).values().iterator().next();
    }

    /** The last bit of each octet, so that a name too many or too few in any of them shows. */
    @Test
    void masksAreNamedBitByBit() {
        assertThat(names(Opcode.READ_LOCAL_SUPPORTED_FEATURES, "8080808080808080"))
                .containsExactly(
                        "sniff-mode",
                        "a-law-data",
                        "broadcast-encryption",
                        "ev3-packets",
                        "3-slot-edr-acl-packets",
                        "3-slot-edr-esco-packets",
                        "octet-6-bit-7",
                        "extended-features");
        assertThat(names(Opcode.LE_READ_LOCAL_SUPPORTED_FEATURES, "8080808080000080"))
                .containsExactly(
                        "extended-scanning-filter-policies",
                        "power-class-1",
                        "receiving-cte",
                        "synchronized-receiver",
                        "channel-classification",
                        "octet-7-bit-7");
        assertThat(names(Opcode.READ_LOCAL_SUPPORTED_COMMANDS, "210000000080"))
                .containsExactly("octet-0-bit-0", "disconnect", "reset");
    }
}
