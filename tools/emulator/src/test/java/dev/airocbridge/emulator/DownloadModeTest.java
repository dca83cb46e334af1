package dev.airocbridge.emulator;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The loader, minidriver and vendor commands of a CYW20819. The expected bytes are those of the chip's own firmware. */
class DownloadModeTest extends Rig {
    private static final String HARDWARE_ERROR = "04 10 01 00";
    private static final String ENTER = "FF ".repeat(16) + "ED FF 01 00";
    private static final String ROM_BYTE = "1C D2 00 00 01";
    private static final String STATIC = "42 52 43 4D 63 66 67 53";
    private static final String DYNAMIC = "42 52 43 4D 63 66 67 44";

    private RawHost fresh(Defect... defects) {
        return open(BoardOptions.builder().bootMode(BootMode.DOWNLOAD).defects(defects));
    }

    private RawHost loader() {
        RawHost host = fresh();
        host.ok(0x0C03, "");
        return host;
    }

    private RawHost minidriver() {
        RawHost host = loader();
        host.ok(0xFC4C, "00 04 27 00 70 47");
        host.ok(0xFC4E, "00 04 27 00");
        sleep(10);
        return host;
    }

    @ParameterizedTest
    @EnumSource(names = {"CYW20819", "CYW20820"})
    void onlyTheFirstResetIsAnswered(ChipModel chip) {
        RawHost host = open(BoardOptions.builder().chip(chip).bootMode(BootMode.DOWNLOAD));
        host.at(921_600).send(0x0C03, "");
        assertThat(host.expect("04")).isEqualTo("04 0E 04 01 03 0C 00");
        host.send(0x0C03, "");
        host.expectSilence();
        assertThat(host.ok(0xFC4D, ROM_BYTE)).isEqualTo("14");
    }

    @Test
    void downloadMinidriverTakesARunningChipIntoTheLoaderAtItsSpeed() {
        RawHost host = host();
        assertThat(host.ok(0xFC4D, ROM_BYTE)).isEqualTo("14");
        host.ok(0xFC2E, "");
        host.send(0x0C03, "");
        host.expectSilence();
        host.ok(0xFC2E, "");
        assertThat(host.board.bootMode()).isEqualTo(BootMode.DOWNLOAD);
        assertThat(host.board.baud()).isEqualTo(3_000_000);
    }

    @ParameterizedTest
    @CsvSource({
        "0x1001,''",
        "0x1009,''",
        "0x0C14,''",
        "0xFC79,''",
        "0xFC18,00 00 C0 C6 2D 00",
        "0xFCCC,00 00 50 00 04 00 00 00"
    })
    void theLoaderIgnoresOtherCommandsAndGoesOn(int opcode, String parameters) {
        RawHost host = loader();
        host.send(opcode, parameters);
        host.expectSilence();
        for (int i = 0; i < 2; i++) {
            host.ok(0xFC2E, "");
            host.ok(0xFC4C, "00 00 21 00 AA");
            assertThat(host.ok(0xFC4D, "00 00 21 00 01")).isEqualTo("AA");
            host.ok(0xFC4E, "00 00 21 00");
        }
    }

    @Test
    void enterDownloadModeNamesThePartAndStopsARunningChip() {
        String reply = "00 53 51 00 00 00 01 00 00 00 CF AD 0B 00 9C F7 20 00 11 0D 01 00";
        assertThat(loader().ok(0xFFED, ENTER)).isEqualTo(reply);
        assertThat(fresh().ok(0xFFED, ENTER)).isEqualTo(reply);
        RawHost running = host();
        running.ok(0xFFED, ENTER);
        running.send(0x1001, "");
        running.expectSilence();
    }

    @Test
    void eachStrayByteIsAHardwareErrorAndNoResetIsNeeded() {
        RawHost host = loader();
        host.write("19 02 FF");
        host.ok(0xFC4D, ROM_BYTE);
        assertThat(host.inbox).hasSize(3).containsOnly(HARDWARE_ERROR);
    }

    @Test
    void syncOpensACommandThatWaitsForEver() {
        RawHost host = loader();
        host.write("C0 00 2F 00 D0 01 7E C0");
        sleep(5000);
        assertThat(host.inbox).hasSize(5).containsOnly(HARDWARE_ERROR);
        host.inbox.clear();
        host.write("09");
        host.send(0xFC4D, ROM_BYTE);
        host.expectSilence();
        host.ok(0xFC4D, ROM_BYTE);
    }

    @Test
    void aLaunchWithNothingWrittenIsRefused() {
        RawHost host = loader();
        assertThat(host.command(0xFC4E, "FF FF FF FF")).isEqualTo("12");
        assertThat(host.board.bootMode()).isEqualTo(BootMode.DOWNLOAD);
    }

    @Test
    void aFreshLoaderTakesNothingBeforeResetAndMayHangOfIt() {
        RawHost host = fresh();
        host.send(0xFC4D, ROM_BYTE);
        host.expectSilence();
        host.ok(0x0C03, "");

        RawHost hanging = fresh(Defect.LOADER_HANGS_BEFORE_RESET);
        hanging.send(0x1001, "");
        hanging.send(0x0C03, "");
        hanging.expectSilence();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"01 03 0C 00", "01 01 10 00", "01 45 FC 01 01", "01 2E FC 00", "00", "01 4C FC 05 00 00 21 00 AA"
            })
    void theMinidriverDiesOfWhatItDoesNotKnow(String bytes) {
        RawHost host = minidriver();
        host.write(bytes);
        host.send(0xFCCC, "00 00 50 00 04 00 00 00");
        host.expectSilence();
        host.ok(0x0C03, "");
    }

    @Test
    void soItDoesOfBytesAtAnotherSpeed() {
        RawHost host = minidriver();
        host.at(921_600).send(0xFC4D, ROM_BYTE);
        sleep(500);
        host.at(115_200).send(0xFC4D, ROM_BYTE);
        host.expectSilence();
    }

    @Test
    void theMinidriverSetsTheClockItselfAndTakes240Bytes() {
        RawHost host = minidriver().switchTo(4_000_000);
        assertThat(host.ok(0xFC4D, "00 00 50 00 08")).isEqualTo(STATIC);
        host.ok(0xFFCE, "EF EE BE FC");
        host.ok(0xFC4C, "00 14 50 00" + " 5A".repeat(240));
        assertThat(host.board.memory(0x50_1400, 240)).containsOnly(0x5A);
    }

    @ParameterizedTest
    @CsvSource({"true,00 14,42,HCI", "false,00 14,42,DOWNLOAD", "true,00 30,42,DOWNLOAD", "true,00 14,00,DOWNLOAD"})
    void anImageBootsOnlyWithBothHeadersInTheirPlaces(
            boolean hasStatic, String offset, String firstByte, BootMode mode) {
        RawHost host = minidriver();
        host.ok(0xFFCE, "EF EE BE FC");
        host.ok(0xFC4C, "00 00 50 00 " + (hasStatic ? STATIC : "FF"));
        host.ok(0xFC4C, offset + " 50 00 " + firstByte + DYNAMIC.substring(2));
        host.ok(0xFC4E, "00 00 00 00");
        assertThat(host.board.bootMode()).isEqualTo(mode);
    }

    @ParameterizedTest
    @CsvSource({"0xFC44,''", "0xFC45,01", "0xFCCC,00 00 50 00 04 00 00 00"})
    void theRunningChipKnowsNeitherTheClockCommandsNorVerifyCrc(int opcode, String parameters) {
        assertThat(host().command(opcode, parameters)).isEqualTo("01");
    }

    @ParameterizedTest
    @CsvSource({"3000000,true", "4000000,true", "5000000,false", "1,false"})
    void updateBaudSucceedsForAnyRateUsableOrNot(int baud, boolean usable) {
        RawHost host = open(BoardOptions.builder());
        host.ok(0xFC18, "00 00 " + RawHost.le32(baud));
        assertThat(host.board.baud() == baud).isEqualTo(usable);
    }

    @Test
    void resetClearsLeHostSupportAndKeepsNameAndAddress() {
        RawHost host = host();
        host.ok(0x0C6D, "01 00");
        host.ok(0x0C13, "41" + " 00".repeat(247));
        host.ok(0xFC01, "01 02 03 04 05 06");
        host.ok(0x0C03, "");
        assertThat(host.ok(0x0C6C, "")).isEqualTo("00 00");
        assertThat(host.ok(0x0C14, "")).startsWith("41 00");
        assertThat(host.ok(0x1009, "")).isEqualTo("01 02 03 04 05 06");
        host.board.restart(BootMode.HCI);
        assertThat(host.at(115_200).ok(0x0C14, "")).startsWith("43 59 57");
    }
}
