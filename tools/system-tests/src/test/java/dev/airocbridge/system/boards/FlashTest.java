package dev.airocbridge.system.boards;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BootMode;
import dev.airocbridge.emulator.ChipModel;
import dev.airocbridge.emulator.Defect;
import dev.airocbridge.hci.airoc.FlashJob;
import dev.airocbridge.hci.airoc.FlashJob.Factory;
import dev.airocbridge.hci.airoc.FlashReport;
import dev.airocbridge.hci.airoc.HexImage;
import dev.airocbridge.hci.airoc.Patch;
import dev.airocbridge.hci.airoc.Phase;
import dev.airocbridge.hci.airoc.Progress;
import dev.airocbridge.hci.controller.RawController;
import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.testing.Images;
import dev.airocbridge.testkit.testing.Lab;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FlashTest extends Lab {
    private static final int CHIP_ERASE = 0xFFCE;
    private static final long FACTORY = 0x50_0000;
    private static final long APPLICATION = 0x50_1400;
    private static final byte[] CODE = Images.application(5000);
    /** Like the SDK's for a CYW20819, it has a few bytes far from the rest. */
    private static final HexImage MINIDRIVER =
            hex("mini.hex", Images.hexRange(0x27_0400, Images.code(600)), Images.hexRange(0x31_0400, new byte[32]));

    private static final HexImage UPGRADE = hex("app.hex", Images.hexRange(APPLICATION, CODE));
    private static final HexImage FULL =
            hex("full.hex", Images.hexRange(FACTORY, Images.staticSection(64)), Images.hexRange(APPLICATION, CODE));

    private static HexImage hex(String name, String... ranges) {
        return HexImage.parse(name, Images.hex(ranges));
    }

    private Board recovering() {
        return board(b -> b.bootMode(BootMode.DOWNLOAD));
    }

    private static FlashReport flash(Board board, FlashJob job) {
        return RawController.flash(on(board).withBaud(FAST), job);
    }

    @ParameterizedTest
    @CsvSource({
        "CYW20706,DOWNLOAD,0x000D0200,0xFF000000,0x4000",
        "CYW20719,DOWNLOAD,0x00220000,0x00500000,0x3000",
        "CYW20819,DOWNLOAD,0x00270400,0x00500000,0x1400",
        "CYW20820,HCI,0x00270400,0x00500000,0x1400"
    })
    void anUpgradeIsVerifiedAndKeepsTheFactorySection(ChipModel chip, BootMode mode, long ram, long base, long offset) {
        Board board = board(b -> b.chip(chip).bootMode(mode));
        byte[] factory = board.memory(base, 1024);
        FlashJob job = FlashJob.of(
                hex("app.hex", Images.hexRange(base + offset, CODE)),
                hex("mini.hex", Images.hexRange(ram, Images.code(600))),
                Factory.PROTECT);
        FlashReport report = flash(board, job);
        clock.sleep(Duration.ofSeconds(1));

        assertThat(board.memory(base + offset, CODE.length)).isEqualTo(CODE);
        assertThat(board.memory(base, 1024)).isEqualTo(factory);
        assertThat(board.commands()).doesNotContain(CHIP_ERASE).endsWith(0xFCCC, LAUNCH_RAM);
        assertThat(board.bootMode()).isEqualTo(BootMode.HCI);
        assertThat(report.baud()).isEqualTo(FAST);
        assertThat(report.warnings()).isEmpty();
        assertThat(report.phases().keySet())
                .containsExactly(Phase.FIND, Phase.MINIDRIVER, Phase.BAUD, Phase.WRITE, Phase.VERIFY, Phase.RESTART);
    }

    @Test
    void theFactorySectionIsWrittenOnlyWhenAskedFor() {
        assertThatThrownBy(() -> FlashJob.of(FULL, MINIDRIVER, Factory.PROTECT))
                .isInstanceOf(BadFileException.class)
                .hasMessageContainingAll("factory section", "--skip-factory", "--overwrite-factory");

        Board skipped = recovering();
        byte[] before = skipped.memory(FACTORY, 64);
        flash(skipped, FlashJob.of(FULL, MINIDRIVER, Factory.SKIP));
        assertThat(skipped.memory(FACTORY, 64)).isEqualTo(before);
        assertThat(skipped.memory(APPLICATION, CODE.length)).isEqualTo(CODE);

        Board overwritten = recovering();
        flash(overwritten, FlashJob.of(FULL, MINIDRIVER, Factory.OVERWRITE));
        assertThat(overwritten.memory(FACTORY, 64)).isEqualTo(Images.staticSection(64));
        assertThat(overwritten.commands()).doesNotContain(CHIP_ERASE);
    }

    @Test
    void whatIsSafeOnOneChipIsRefusedOnAnotherBeforeAnyWrite() {
        Board largerFactorySection = board(b -> b.chip(ChipModel.CYW20719).bootMode(BootMode.DOWNLOAD));
        FlashJob job = FlashJob.of(hex("a.hex", Images.hexRange(0x50_0400, CODE)), MINIDRIVER, Factory.PROTECT);
        assertThatThrownBy(() -> flash(largerFactorySection, job)).hasMessageContaining("factory section");
        assertThat(largerFactorySection.commands()).doesNotContain(WRITE_RAM);

        Board onChipFlash = recovering();
        FlashJob external =
                FlashJob.of(hex("b.hex", Images.hexRange(0xFF00_4000L, CODE)), MINIDRIVER, Factory.ERASE_CHIP);
        assertThatThrownBy(() -> flash(onChipFlash, external)).hasMessageContaining("outside this chip's flash");
        assertThat(onChipFlash.commands()).doesNotContain(WRITE_RAM, CHIP_ERASE);
    }

    @Test
    void erasingOnlyWarnsIfAnImageWithoutHeadersBringsNoFactorySection() {
        Board board = recovering();
        HexImage madeUp = hex("app.hex", Images.hexRange(APPLICATION, Images.code(5000)));
        FlashReport report = flash(board, FlashJob.of(madeUp, MINIDRIVER, Factory.ERASE_CHIP));
        assertThat(board.memory(FACTORY, 64)).containsOnly(0xFF);
        assertThat(board.memory(APPLICATION, CODE.length)).isEqualTo(Images.code(5000));
        assertThat(report.mayNotBoot()).isTrue();
        assertThat(report.warnings()).singleElement().asString().contains("no address of its own");
    }

    @Test
    void anHcdApplicationIsFlashedWithoutItsOwnLaunch() {
        Board board = recovering();
        Patch image =
                Patch.parse("app.hcd", Images.join(Images.writes(APPLICATION, CODE), Images.launch(0xFFFF_FFFFL)));
        assertThatThrownBy(() -> on(board).withFirmware(image)).hasMessageContaining("application for flash");
        flash(board, FlashJob.of(image, MINIDRIVER, Factory.PROTECT));
        assertThat(board.memory(APPLICATION, CODE.length)).isEqualTo(CODE);
    }

    @Test
    void aWrongCrcIsNotRebootedInto() {
        Board board = board(b -> b.bootMode(BootMode.DOWNLOAD).defects(Defect.STUCK_FLASH_BIT));
        assertThatThrownBy(() -> flash(board, FlashJob.of(UPGRADE, MINIDRIVER, Factory.PROTECT)))
                .hasMessageContainingAll("0x00501400", "CRC", "not rebooted");
        assertThat(board.commands()).containsOnlyOnce(LAUNCH_RAM);
        assertThat(board.baud()).isEqualTo(115_200);
    }

    @Test
    void anotherChipsMinidriverWritesNothing() {
        Board board = recovering();
        HexImage wrong = hex("other.hex", Images.hexRange(0x22_0000, Images.code(600)));
        assertThatThrownBy(() -> flash(board, FlashJob.of(UPGRADE, wrong, Factory.PROTECT)))
                .hasMessageContaining("is for this chip");
        assertThat(board.memory(APPLICATION, CODE.length)).containsOnly(0xFF);
    }

    @Test
    void filesInTheWrongPlaceAreNamed() {
        assertThatThrownBy(() -> FlashJob.of(MINIDRIVER, UPGRADE, Factory.ERASE_CHIP))
                .hasMessageContaining("swapped");
        assertThatThrownBy(() -> FlashJob.of(PATCH, MINIDRIVER, Factory.ERASE_CHIP))
                .hasMessageContaining("firmware load");
    }

    @Test
    void anInterruptSaysThatTheFlashIsPartlyWritten() {
        Progress interrupt = (phase, done, total) -> {
            if (phase == Phase.WRITE && done > 0) {
                throw new CancellationException();
            }
        };
        assertThatThrownBy(() -> RawController.flash(
                        on(recovering()).withProgress(interrupt), FlashJob.of(UPGRADE, MINIDRIVER, Factory.PROTECT)))
                .isInstanceOf(CancellationException.class)
                .hasMessageContaining("partly written");
    }
}
