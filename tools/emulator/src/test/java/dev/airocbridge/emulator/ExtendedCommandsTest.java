package dev.airocbridge.emulator;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The extended commands and the resolving list, in the bytes of Core Vol 4, Part E, 7.8. */
class ExtendedCommandsTest extends Rig {
    private static final String ENABLE = "01 01 01 00 00 00";
    private static final String SCAN = "01 01 00 00 00 00";
    private static final String NO_KEY = " 00".repeat(16);

    /** The IRK of Core Vol 3, Part H, D.7, and the address that its prand and hash make. */
    private static final String IRK = " 9B 7D 39 0A A6 10 10 34 05 AD C8 57 A3 34 02 EC";

    private static final String PRIVATE = "AA FB 0D 94 81 70";
    private static final String IDENTITY = "00 06 05 04 03 02 01";

    private RawHost extended() {
        return host(BoardOptions.builder().chip(ChipModel.CYW20829));
    }

    /** Set 1 with SID 5, every 20 ms, at no more than 20 dBm. */
    private static String parameters(String properties, int primary, int secondary) {
        return "01 %s 20 00 00 20 00 00 07 00 00 00 00 00 00 00 00 00 14 %02X 00 %02X 05 00"
                .formatted(properties, primary, secondary);
    }

    @Test
    void longDataComesInAChainAndALegacyScannerHearsNothing() {
        RawHost beacon = extended();
        RawHost scanner = extended();
        RawHost older = host();
        assertThat(beacon.ok(0x2036, parameters("40 00", 1, 2))).isEqualTo("0A");
        beacon.ok(0x2037, "01 01 00 C8" + " 11".repeat(200));
        beacon.ok(0x2037, "01 02 00 20" + " 22".repeat(32));
        beacon.ok(0x2039, ENABLE);
        older.ok(0x200C, "01 00");
        scanner.ok(0x2041, "00 00 01 00 10 00 10 00");
        scanner.ok(0x2042, "01 00 00 00 00 00");

        String sender = " 00 00 " + beacon.address() + " 01 02 05 0A D9 00 00 00 00 00 00 00 00 00 ";
        scanner.expect("04 3E FF 0D 01 20" + sender + "E5" + " 11".repeat(200) + " 22".repeat(29));
        scanner.expect("04 3E 1D 0D 01 00" + sender + "03 22 22 22");
        older.expectSilence();
    }

    @Test
    void aConnectionEndsItsSetAndStartsOnThatPhy() {
        RawHost peripheral = extended();
        RawHost central = extended();
        peripheral.ok(0x2036, parameters("01 00", 3, 3));
        peripheral.ok(0x2039, ENABLE);
        central.ok(0x2041, "00 00 01 00 10 00 10 00");
        central.ok(0x2042, SCAN);
        central.expectSilence();

        central.ok(0x2001, "FF FF 03 00 00 00 00 00");
        central.ok(0x2043, "00 00 00 " + peripheral.address() + " 04 10 00 10 00 " + timing(40));
        central.expect("04 3E 1F 0A 00 40 00 00 00 " + peripheral.address() + " 00".repeat(12) + " 28 00 00 00 90 01");
        peripheral.expect("04 3E 06 12 00 01 40 00");
        assertThat(central.ok(0x2030, HANDLE)).isEqualTo("40 00 03 03");
    }

    @Test
    void aSetEndsAfterItsEventsOrItsTime() {
        RawHost beacon = extended();
        beacon.ok(0x2036, parameters("00 00", 1, 1));
        beacon.ok(0x2039, "01 01 01 00 00 03");
        beacon.expect("04 3E 06 12 43 01 00 00 03");
        beacon.ok(0x2039, "01 01 01 05 00 00");
        beacon.expect("04 3E 06 12 3C 01");
    }

    @ParameterizedTest
    @CsvSource({"0x203B, 0x2007", "0x2007, 0x203A"})
    void mixingTheKindsIsABreachUntilAReset(int first, int second) {
        RawHost chip = extended();
        chip.ok(first, "");
        assertThat(chip.command(second, "")).startsWith("0C");
        assertThat(emulator.boards().get(0).takeBreaches())
                .singleElement()
                .asString()
                .contains("are mixed");
        chip.ok(0x0C03, "");
        chip.ok(second, "");
    }

    @Test
    void thereAreFourSetsAndEachMustBeMadeFirst() {
        RawHost chip = extended();
        assertThat(chip.command(0x2039, ENABLE)).isEqualTo("42");
        for (int handle = 1; handle <= 5; handle++) {
            assertThat(chip.command(
                            0x2036, "0" + handle + parameters("00 00", 1, 1).substring(2)))
                    .isEqualTo(handle <= 4 ? "00 0A" : "07 00");
        }
        chip.ok(0x2039, ENABLE);
        assertThat(chip.command(0x203C, "01")).isEqualTo("0C");
    }

    @Test
    void aScannableSetKeepsItsScanResponseWhileItIsOn() {
        RawHost chip = extended();
        chip.ok(0x2036, parameters("02 00", 1, 1));
        chip.ok(0x2038, "01 03 00 03 02 09 41");
        chip.ok(0x2039, ENABLE);
        assertThat(chip.command(0x2038, "01 03 00 00")).isEqualTo("0C");
        assertThat(emulator.boards().get(0).takeBreaches())
                .singleElement()
                .asString()
                .contains("discarded");
        chip.ok(0x2039, "00 00");
        chip.ok(0x2038, "01 03 00 00");
    }

    @Test
    void theSpecificationsPrivateAddressIsResolved() {
        RawHost phone = host();
        RawHost chip = host();
        phone.ok(0x2005, PRIVATE);
        phone.ok(0x2006, "20 00 20 00 00 01 00 00 00 00 00 00 00 07 00");
        phone.ok(0x200A, "01");
        chip.ok(0x2027, IDENTITY + IRK + NO_KEY);
        chip.ok(0x202D, "01");
        chip.ok(0x200C, "01 01");
        chip.expect("04 3E 0C 02 01 00 02 06 05 04 03 02 01");
        assertThat(chip.ok(0x202B, IDENTITY)).isEqualTo(PRIVATE);
        assertThat(chip.command(0x2028, IDENTITY)).isEqualTo("0C");

        chip.ok(0x2001, "FF FF 00 00 00 00 00 00");
        chip.ok(0x200D, "10 00 10 00 00 " + IDENTITY + " 00 " + timing(40));
        chip.expect("04 3E 1F 0A 00 40 00 00 02 06 05 04 03 02 01 00 00 00 00 00 00 " + PRIVATE);
    }

    @Test
    void aPeerWithAKeyMayUseItsIdentityOnlyInDevicePrivacyMode() {
        RawHost peer = host();
        RawHost chip = host();
        advertise(peer);
        chip.ok(0x2027, "00 " + peer.address() + IRK + NO_KEY);
        chip.ok(0x202D, "01");
        chip.ok(0x200C, "01 01");
        chip.expectSilence();
        chip.ok(0x200C, "00 00");
        chip.ok(0x204E, "00 " + peer.address() + " 01");
        chip.ok(0x200C, "01 01");
        chip.expect("04 3E 0C 02 01 00 00 " + peer.address());
    }
}
