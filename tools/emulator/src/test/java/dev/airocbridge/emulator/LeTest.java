package dev.airocbridge.emulator;

import static org.assertj.core.api.Assertions.assertThat;

import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LeTest extends Rig {
    private static final String KEY = " 11".repeat(16);

    private final RawHost central = host();
    private final RawHost peripheral = host();

    @Test
    void anActiveScanReportsDataAndResponseOnce() {
        peripheral.ok(0x2008, "03 02 01 06" + " 00".repeat(28));
        peripheral.ok(0x2009, "03 02 09 41" + " 00".repeat(28));
        advertise(peripheral);
        central.ok(0x200B, "01 10 00 10 00 00 00");
        central.ok(0x200C, "01 01");
        central.expect("04 3E 0F 02 01 00 00 " + peripheral.address() + " 03 02 01 06");
        central.expect("04 3E 0F 02 01 04 00 " + peripheral.address() + " 03 02 09 41");
        central.expectSilence();
    }

    @Test
    void leEventsAreMaskedAfterReset() {
        advertise(peripheral);
        central.ok(0x0C03, "");
        central.ok(0x200C, "01 00");
        central.expectSilence();
    }

    @Test
    void aCancelledConnectionCompletesWithUnknownIdentifier() {
        central.ok(0x200D, "10 00 10 00 00 00 " + peripheral.address() + " 00 " + timing(40));
        central.ok(0x200E, "");
        central.expect("04 3E 13 01 02");
        assertThat(central.command(0x200E, "")).isEqualTo("0C");
    }

    @Test
    void withoutALongerDataLengthPacketsArriveIn27BytePieces() {
        connect(central, peripheral, 40);
        central.write("02 40 00 1E 00" + " 55".repeat(30));
        peripheral.expect("02 40 20 1B 00");
        peripheral.expect("02 40 10 03 00");
        central.expect("04 13 05 01 40 00 01 00");
    }

    @Test
    void aPeripheralsRequestGoesThroughTheCentralsHost() {
        connect(central, peripheral, 40);
        peripheral.ok(0x2013, HANDLE + timing(6));
        central.expect("04 3E 0B 06 40 00 06 00 06 00 00 00 90 01");
        central.ok(0x2020, HANDLE + timing(6));
        peripheral.expect("04 3E 0A 03 00 40 00 06 00 00 00 90 01");
    }

    @Test
    void eachSideLearnsItsOwnReasonForADisconnection() {
        connect(central, peripheral, 40);
        central.ok(0x0406, HANDLE + " 13");
        central.expect("04 05 04 00 40 00 16");
        peripheral.expect("04 05 04 00 40 00 13");
    }

    @Test
    void outOfRangeALinkLastsForItsSupervisionTimeout() {
        connect(central, peripheral, 40);
        peripheral.board.setInRange(false);
        sleep(3990);
        assertThat(central.board.linkCount()).isOne();
        sleep(20);
        assertThat(central.inbox).contains("04 05 04 00 40 00 08");
    }

    @ParameterizedTest
    @CsvSource({"11, 04 08 04 00 40 00 01", "22, 04 05 04 00 40 00 3D", ", 04 08 04 06 40 00 00"})
    void encryptionNeedsTheSameKey(@Nullable String keyByte, String outcome) {
        connect(central, peripheral, 40);
        central.ok(0x2019, HANDLE + " 01 02 03 04 05 06 07 08 09 0A" + KEY);
        peripheral.expect("04 3E 0D 05 40 00 01 02 03 04 05 06 07 08 09 0A");
        peripheral.ok(keyByte == null ? 0x201B : 0x201A, HANDLE + (keyByte == null ? "" : keyByte.repeat(16)));
        central.expect(outcome);
    }

    @Test
    void leEncryptGivesTheSpecificationsSample() { // Core Vol 6, Part C, 1.1
        assertThat(central.ok(0x2017, "BF01FB9D4EF3BC36D874F5394138684C 1302F1E0DFCEBDAC7968574635241302"))
                .isEqualTo("66 C6 C2 27 8E 3B 8E 05 3E 7E A3 26 52 1B AD 99");
    }
}
