package dev.airocbridge.emulator;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.hci.util.Bytes;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A board without links answers as the CYW20819's own firmware does, and as logs of the CYW43455 show. */
class ChipRepliesTest extends Rig {
    private static final String REAL_COMMANDS =
            "FF FF FF 03 CC FF EF FF FF FF FC 1F F2 0F E8 FE 3F F7 8F FF 1C 00 04 00"
                    + " 61 F7 FF FF 7F F8 FF FF FF FF FF FF 01 00 00 04 00 08";
    private static final String PEER = "00 01 02 03 04 05 06";
    private static final String CREATE_CONNECTION = "10 00 10 00 00 " + PEER + " 00 " + timing(40);

    private final RawHost host = host();

    @ParameterizedTest
    @CsvSource({
        "0x1003, , BF FE CF FE DB FF 7B 87",
        "0x1004, 02, 02 02 7F 0F 00 00 00 00 00 00",
        "0x1005, , FD 03 40 06 00 01 00",
        "0x2002, , FB 00 06",
        "0x2003, , FF 41 00 0C 00 00 00 00",
        "0x201C, , FF FF FF FF FF 03 00 00",
        "0x200F, , 14",
        "0x202A, , 14",
        "0x202F, , FB 00 48 08 FB 00 48 08",
        "0x2023, , 1B 00 48 01",
        "0x2007, , 04",
        "0xFC79, , 90 FE FF FF 00 00",
        "0xFC6E, , 0E 00 00 00 00 00 00 00"
    })
    void theCyw20819AndCyw20820SayWhatTheyAre(int opcode, @Nullable String parameters, String reply) {
        for (RawHost chip : List.of(host, host(BoardOptions.builder().chip(ChipModel.CYW20820)))) {
            assertThat(chip.ok(opcode, parameters == null ? "" : parameters)).isEqualTo(reply);
        }
    }

    @Test
    void theVersionIsTheRoms() {
        assertThat(host.ok(0x1001, "")).isEqualTo("09 00 10 09 31 01 0C 22");
    }

    @Test
    void noCommandIsClaimedThatTheChipLacksOrThatIsNotModelled() {
        BitSet claimed = BitSet.valueOf(Bytes.parseHex(host.ok(0x1002, "")));
        assertThat(claimed.get(34 * 8 + 6)).as("LE Read Resolving List Size").isTrue();
        assertThat(claimed.get(34 * 8 + 1)).as("LE Read Local P-256 Public Key").isFalse();
        assertThat(host.command(0x2025, "")).isEqualTo("01");
        claimed.andNot(BitSet.valueOf(Bytes.parseHex(REAL_COMMANDS)));
        assertThat(claimed.stream()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {0x2039, 0x203A, 0x203B, 0x204B, 0x2060, 0xFCCC})
    void laterCommandsAreUnknown(int opcode) {
        assertThat(host.command(opcode, "")).isEqualTo("01");
    }

    @Test
    void theCyw43455HasNo2MAndItsPatchChangesItsVersion() {
        RawHost pi = open(BoardOptions.builder().chip(ChipModel.CYW43455).patchedBuild(0x17E));
        assertThat(pi.ok(0x1001, "")).isEqualTo("07 00 00 07 0F 00 19 61");
        pi.ok(0xFC2E, "");
        sleep(100);
        pi.ok(0xFC4C, "00 00 21 00 01");
        pi.ok(0xFC4E, "FF FF FF FF");
        sleep(500);
        pi.ok(0x0C03, "");
        assertThat(pi.ok(0x1001, "")).isEqualTo("09 7E 01 09 31 01 19 61");
        assertThat(pi.ok(0x2003, "")).isEqualTo("3F 00 00 00 00 00 00 00");
        assertThat(pi.ok(0x1005, "")).startsWith("FD 03 40 08 00");
        assertThat(pi.ok(0x200F, "")).isEqualTo("80");
        assertThat(pi.command(0x2032, "40 00 00 01 01 00 00")).isEqualTo("01");
    }

    @ParameterizedTest
    @CsvSource({"0x2011, 0", "0x2027, 32"})
    void eachListHoldsTwenty(int add, int keyBytes) {
        for (int i = 0; i <= 20; i++) {
            assertThat(host.command(add, "00 %02X 00 00 00 00 00".formatted(i) + " 11".repeat(keyBytes)))
                    .isEqualTo(i < 20 ? "00" : "07");
        }
    }

    @Test
    void theAcceptListRefusesWhatChangesNothing() {
        assertThat(host.command(0x2012, PEER)).isEqualTo("12");
        host.ok(0x2011, PEER);
        assertThat(host.command(0x2011, PEER)).isEqualTo("17");
        host.ok(0x2012, PEER);
    }

    @ParameterizedTest
    @CsvSource({
        "0x200A, '', 0x2006, 20 00 20 00 00 00 00 00 00 00 00 00 00 07 00",
        "0x200C, 00, 0x200B, 00 10 00 10 00 00 00"
    })
    void anEnableThatChangesNothingAndParametersWhileOnAreDisallowed(int enable, String rest, int set, String values) {
        assertThat(host.command(enable, "00" + rest)).isEqualTo("0C");
        host.ok(enable, "01" + rest);
        assertThat(host.command(enable, "01" + rest)).isEqualTo("0C");
        assertThat(host.command(set, values)).isEqualTo("0C");
        host.ok(enable, "00" + rest);
        host.ok(set, values);
    }

    @ParameterizedTest
    @CsvSource({"CYW20819, 00", "CYW43455, 0C"})
    void allThreeRolesRunAtOnceAndOnlySomeChipsTakeAnAddressThen(ChipModel model, String status) {
        RawHost chip = host(BoardOptions.builder().chip(model));
        advertise(chip);
        chip.ok(0x200C, "01 00");
        chip.ok(0x200D, CREATE_CONNECTION);
        assertThat(chip.command(0x2005, "01 02 03 04 05 C6")).isEqualTo(status);
    }

    @Test
    void aCancelledConnectionCarriesARealHandle() {
        host.ok(0x200D, CREATE_CONNECTION);
        host.ok(0x200E, "");
        host.expect("04 3E 13 01 02 40 00 00 " + PEER + " 00 00 00 00 90 01 00$");
        assertThat(host.command(0x200E, "")).isEqualTo("0C");
    }

    @ParameterizedTest
    @CsvSource({
        "0x0406, 40 00 13, 12",
        "0x0406, EE 0E 13, 02",
        "0x1408, 40 00, 12 40 00 00",
        "0x1405, EE 0E, 02 EE 0E 00",
        "0x2030, EE 0E, 02 EE 0E 00 00",
        "0x2022, EE 0E FB 00 48 08, 02 EE 0E",
        "0x201A, EE 0E 11111111111111111111111111111111, 02 00 00",
        "0x201B, EE 0E, 02 00 00",
        "0x2024, FB 00 90 42, 12",
        "0x2031, 00 04 04, 11",
        "0x2034, 00 25 00 03, 11",
        "0x2014, 01 00 00 00 00, 12",
        "0x201F, '', 00 00 00"
    })
    void refusalsHaveTheChipsCodesAndAreNoBreach(int opcode, String parameters, String reply) {
        assertThat(host.command(opcode, parameters)).isEqualTo(reply);
    }

    @Test
    void setPhyIsTakenEvenWithoutALink() {
        host.ok(0x2032, "EE 0E 00 01 01 00 00");
        host.expect("04 3E 06 0C 02 00 00 00 00$");
    }

    @Test
    void aTransmitterTestEndsWithItsCount() {
        host.ok(0x201E, "00 25 00");
        sleep(100);
        assertThat(Bytes.u16(Bytes.parseHex(host.ok(0x201F, "")), 0)).isBetween(160, 163);
        assertThat(host.ok(0x201F, "")).isEqualTo("00 00");
    }

    @Test
    void secureConnectionsNeedSimplePairingFirst() {
        assertThat(host.command(0x0C7A, "01")).isEqualTo("0C");
        host.ok(0x0C56, "01");
        host.ok(0x0C7A, "01");
    }

    @Test
    void aChipWithoutLeNeitherClaimsNorKnowsIt() {
        RawHost old = open(BoardOptions.builder().defects(Defect.NO_LE));
        old.ok(0x0C03, "");
        assertThat(old.ok(0x1003, "")).isEqualTo("BF FE CF FE 9B FF 79 87");
        assertThat(old.command(0x2002, "")).isEqualTo("01");
    }
}
