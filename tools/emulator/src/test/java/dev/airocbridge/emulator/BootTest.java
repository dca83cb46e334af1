package dev.airocbridge.emulator;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.hci.util.Bytes;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BootTest extends Rig {
    private static final String APPLY = "FF FF FF FF";

    @ParameterizedTest
    @CsvSource({
        "CYW20706, 0F 00 0B 22, FB 00 0F, 01",
        "CYW20719, 31 01 1A 43, FB 00 08, 00",
        "CYW20819, 31 01 0C 22, FB 00 06, 00",
        "CYW20820, 31 01 05 23, FB 00 06, 00",
        "CYW43455, 0F 00 19 61, FB 00 08, 01",
        "CYW5557X, 09 00 57 22, FB 00 08, 00"
    })
    void eachChipHasItsIdentityBuffersAndPhys(ChipModel chip, String version, String buffers, String phyStatus) {
        RawHost host = host(BoardOptions.builder().chip(chip));
        assertThat(host.ok(0x1001, "")).endsWith(version);
        assertThat(host.ok(0x2002, "")).isEqualTo(buffers);
        assertThat(host.command(0x2031, "03 00 00")).isEqualTo(phyStatus);
    }

    @Test
    void aPatchRestartsTheChipDeafAndAt115200() {
        RawHost host = host(BoardOptions.builder().launchDeafness(Duration.ofMillis(270)));
        host.ok(0xFC01, "01 02 03 04 05 06");
        host.ok(0xFC2E, "");
        host.ok(0xFC4C, "FE 0F 21 00 01 02 03 04");
        host.ok(0xFC4E, APPLY);
        sleep(260);
        host.at(115_200).send(0x0C03, "");
        host.expectSilence();
        host.ok(0x0C03, "");
        assertThat(host.ok(0x1001, "")).startsWith("09 23 11");
        assertThat(host.ok(0xFC4D, "FD 0F 21 00 06")).isEqualTo("00 01 02 03 04 00");
        assertThat(host.ok(0x1009, "")).isEqualTo("01 00 E0 50 A0 00");
        host.board.restart(BootMode.HCI);
        assertThat(host.ok(0x1001, "")).startsWith("09 00 10");
        assertThat(host.board.memory(0x210FFE, 4)).containsOnly(0);
    }

    @Test
    void fourMegabaudNeedsTheFasterClock() {
        RawHost host = host(BoardOptions.builder().chip(ChipModel.CYW43455));
        assertThat(host.command(0xFC18, "00 00 00 09 3D 00")).isEqualTo("11");
        host.ok(0xFC45, "01");
        host.switchTo(4_000_000).ok(0x0C03, "");
    }

    @Test
    void theLoaderTakesTheRateOfTheFirstResetAndIgnoresMostCommands() {
        RawHost host = open(BoardOptions.builder().chip(ChipModel.CYW5557X).bootMode(BootMode.DOWNLOAD));
        host.at(3_000_000).send(0x0C03, "");
        host.at(921_600).send(0x1001, "");
        host.expectSilence();
        host.ok(0x0C03, "");
        host.ok(0x1001, "");
        host.send(0x0C14, "");
        host.send(0x1009, "");
        host.send(0xFC18, "00 00 C0 C6 2D 00");
        host.expectSilence();
        host.ok(0xFC4C, "00 D2 46 80 AA");
        host.ok(0xFC4E, "00 D2 46 90");
        host.ok(0xFC4C, "00 D3 46 80 BB");
        host.ok(0xFC4E, APPLY);
        assertThat(host.board.isPatched()).isTrue();
        assertThat(host.board.bootMode()).isEqualTo(BootMode.HCI);
    }

    @Test
    void theCyw5557xTakesNoPatchInNormalMode() {
        RawHost host = host(BoardOptions.builder().chip(ChipModel.CYW5557X));
        assertThat(host.command(0xFC2E, "")).isEqualTo("0C");
        host.ok(0xFC4C, "00 D2 46 80 AA");
        host.ok(0xFC4E, APPLY);
        assertThat(host.board.isPatched()).isFalse();
    }

    @Test
    void onlyTheMinidriverWritesFlashAndAnUpgradeKeepsTheAddress() {
        RawHost host = open(BoardOptions.builder().bootMode(BootMode.DOWNLOAD));
        host.ok(0x0C03, "");
        assertThat(host.command(0xFC4C, "00 14 50 00 AA")).isEqualTo("0C");
        startMinidriver(host);
        host.ok(0xFC4C, "00 14 50 00 31 32 33 34 35 36 37 38 39");
        assertThat(host.ok(0xFCCC, "00 14 50 00 09 00 00 00")).isEqualTo("26 39 F4 CB");
        host.send(0xFC4C, "00 20 50 00" + " 00".repeat(241));
        host.expectSilence();
        assertThat(host.board.takeBreaches()).hasSize(1);
        assertThat(host.ok(0x1009, "")).isEqualTo("01 00 E0 50 A0 00");

        startMinidriver(host);
        host.ok(0xFC4C, "01 14 50 00 F0");
        host.ok(0xFC4C, "01 14 50 00 3C");
        assertThat(Bytes.hex(host.board.memory(0x501400, 3))).isEqualTo("FF 30 FF");
    }

    @Test
    void anErasedChipHasLostItsAddressAndStaysInTheLoader() {
        RawHost host = host();
        startMinidriver(host);
        host.ok(0xFFCE, "EF EE BE FC");
        host.ok(0xFC4E, "00 00 00 00");
        assertThat(host.board.bootMode()).isEqualTo(BootMode.DOWNLOAD);
        assertThat(host.address()).isEqualTo("00 00 10 9A 81 20");
    }

    @ParameterizedTest
    @CsvSource({"APPLICATION, ''", "APPLICATION_WITH_HCI, 04 0E 04 01 03 0C 00"})
    void anApplicationSpeaksWicedHci(BootMode mode, String replyToReset) {
        RawHost host = unframed(mode).at(3_000_000);
        assertThat(heard(host)).isEqualTo("19 05 00 00 00");
        host.write("19 02 FF 00 00");
        assertThat(heard(host)).isEqualTo("19 02 FF 09 00 01 01 00 E1 00 53 51 00 00");
        host.write("01 03 0C 00");
        assertThat(heard(host)).isEqualTo(replyToReset);
    }

    @Test
    void aConsoleIsTextOnlyAtItsOwnRate() {
        RawHost host = unframed(BootMode.CONSOLE);
        assertThat(text(host)).matches("([ -~]+\r\n)+");
        assertThat(text(host.at(921_600))).isNotEmpty().doesNotContain("app");
    }

    @Test
    void noiseIsNotTextAndAChipThatIsOffSaysNothing() {
        assertThat(text(unframed(BootMode.NOISE))).hasSizeGreaterThan(100).doesNotMatch("[ -~\r\n]*");
        RawHost host = unframed(BootMode.OFF);
        host.send(0x0C03, "");
        assertThat(heard(host)).isEmpty();
        assertThat(host.channel.isHeldOff()).isTrue();
    }

    private void startMinidriver(RawHost host) {
        host.ok(0xFC4C, "00 04 27 00 70 47");
        host.ok(0xFC4E, "01 04 27 00");
        sleep(10);
    }

    private RawHost unframed(BootMode mode) {
        RawHost host = open(BoardOptions.builder().bootMode(mode));
        host.framed = false;
        return host;
    }

    private static String heard(RawHost host) {
        return Bytes.hex(host.listen(Duration.ofMillis(100)));
    }

    private static String text(RawHost host) {
        return new String(host.listen(Duration.ofMillis(550)), StandardCharsets.ISO_8859_1);
    }
}
