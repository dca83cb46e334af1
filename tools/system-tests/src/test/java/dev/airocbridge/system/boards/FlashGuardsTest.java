package dev.airocbridge.system.boards;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BootMode;
import dev.airocbridge.emulator.ChipModel;
import dev.airocbridge.hci.airoc.FlashCopy;
import dev.airocbridge.hci.airoc.FlashJob;
import dev.airocbridge.hci.airoc.FlashJob.Factory;
import dev.airocbridge.hci.airoc.FlashRead;
import dev.airocbridge.hci.airoc.FlashReport;
import dev.airocbridge.hci.airoc.HexImage;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.RawController;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.testing.Images;
import dev.airocbridge.testkit.testing.Lab;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Flashing keeps a board bootable and its identity safe, and flash can be read back. */
class FlashGuardsTest extends Lab {
    private static final long BASE = 0x50_0000;
    private static final int CHIP_ERASE = 0xFFCE;
    private static final String STATIC = Images.hexRange(BASE, Images.staticSection(66));
    private static final String APPLICATION = Images.hexRange(0x50_1400, Images.application(1000));
    private static final HexImage MINIDRIVER = minidriver(0x27_0400);

    @TempDir
    Path folder;

    private static HexImage minidriver(long address) {
        return HexImage.parse("mini.hex", Images.hex(Images.hexRange(address, Images.code(300))));
    }

    private static FlashJob job(Factory factory, String... ranges) {
        return FlashJob.of(HexImage.parse("app.hex", Images.hex(ranges)), MINIDRIVER, factory);
    }

    private Board recovering() {
        return board(b -> b.bootMode(BootMode.DOWNLOAD));
    }

    private static FlashReport flash(Board board, FlashJob job) {
        return RawController.flash(on(board).withBaud(FAST), job);
    }

    private static void assertRefusedUnlessForced(Board board, FlashJob job, String... reason) {
        byte[] before = board.memory(BASE, 0x4000);
        assertThatThrownBy(() -> flash(board, job))
                .hasMessageContainingAll(reason)
                .hasMessageContaining("--force");
        assertThat(board.memory(BASE, 0x4000)).isEqualTo(before);

        FlashReport forced = flash(board, job.withForce(true));
        assertThat(forced.mayNotBoot()).isTrue();
        assertThat(forced.warnings()).singleElement().asString().contains(reason);
        assertThat(board.bootMode()).isEqualTo(BootMode.DOWNLOAD);
    }

    @ParameterizedTest
    @CsvSource({"CYW20719,0x220000,0x501400,CYW20819 or CYW20820", "CYW20819,0x270400,0x503000,CYW20719 or CYW20721"})
    void anotherChipsApplicationIsRefused(ChipModel chip, long ram, long address, String builtFor) {
        HexImage image = HexImage.parse("app.hex", Images.hex(Images.hexRange(address, Images.application(1000))));
        assertRefusedUnlessForced(
                board(b -> b.chip(chip).bootMode(BootMode.DOWNLOAD)),
                FlashJob.of(image, minidriver(ram), Factory.PROTECT),
                builtFor,
                "this " + chip);
    }

    @ParameterizedTest
    @EnumSource(names = {"SKIP", "PROTECT", "OVERWRITE"})
    void anApplicationAloneIsRefusedOnAChipWithoutAStaticSection(Factory factory) {
        Board board = recovering();
        flash(board, job(Factory.OVERWRITE, Images.hexRange(BASE, new byte[16])));
        assertRefusedUnlessForced(
                board, job(factory, factory == Factory.SKIP ? STATIC : "", APPLICATION), "chip's has no BRCMcfgS");
        assertThat(flash(board, job(Factory.OVERWRITE, STATIC, APPLICATION)).warnings())
                .isEmpty();
        assertThat(board.bootMode()).isEqualTo(BootMode.HCI);
    }

    @Test
    void soIsDestroyingTheStaticSectionWithoutBringingOne() {
        assertRefusedUnlessForced(recovering(), job(Factory.ERASE_CHIP, APPLICATION), "without a static section");
        assertRefusedUnlessForced(
                recovering(),
                job(Factory.OVERWRITE, Images.hexRange(BASE, new byte[16]), APPLICATION),
                "without a static section");
    }

    @Test
    void theHeadersTextInsideTheCodeMeansNothing() {
        FlashJob job = job(Factory.PROTECT, APPLICATION, Images.hexRange(0x50_3000, Images.application(16)));
        assertThat(flash(recovering(), job).warnings()).isEmpty();
    }

    @Test
    void anImageLargerThanTheFlashIsRefusedEvenIfForced() {
        Board board = recovering();
        FlashJob job = job(Factory.PROTECT, APPLICATION, Images.hexRange(0x53_FFF0, new byte[17]));
        assertThatThrownBy(() -> flash(board, job.withForce(true))).hasMessageContaining("outside this chip's flash");
        assertThat(board.commands()).doesNotContain(WRITE_RAM);
    }

    @Test
    void theMinidriverGoesInItsFilesOrderAndGetsNoClockCommand() {
        HexImage minidriver = HexImage.parse(
                "mini.hex",
                Images.hex(
                        Images.hexRange(0x27_0400, Images.code(32)),
                        Images.hexRange(0x31_0400, new byte[32]),
                        Images.hexRange(0x27_0420, Images.code(64))));
        Board board = recovering();
        Wiretap port = new Wiretap(board.port());
        FlashReport report = RawController.flash(
                ControllerOptions.of(port).withBaud(4_000_000),
                FlashJob.of(HexImage.parse("app.hex", Images.hex(APPLICATION)), minidriver, Factory.PROTECT));

        assertThat(port.writes.stream().filter(write -> write.startsWith("01 4C FC")))
                .map(write -> write.substring(12, 23))
                .startsWith("00 04 27 00", "00 04 31 00", "20 04 27 00");
        assertThat(board.commands()).doesNotContain(0xFC45);
        assertThat(report.baud()).isEqualTo(4_000_000);
    }

    @ParameterizedTest
    @EnumSource(names = {"OVERWRITE", "ERASE_CHIP"})
    void theFactorySectionIsSavedFirstAndCanBePutBack(Factory factory) {
        Board board = recovering();
        Address own = board.address();
        byte[] section = board.memory(BASE, 1024);
        List<Path> saved = new ArrayList<>();
        FlashJob job = job(factory, STATIC, APPLICATION).withBackup(folder.resolve("factory"), file -> {
            assertThat(board.memory(BASE, 1024)).isEqualTo(section);
            saved.add(file);
        });
        assertThat(flash(board, job).factoryBackup()).contains(saved.get(0));
        assertThat(board.address()).isNotEqualTo(own);
        assertThat(flash(board, job.withBackup(folder.resolve("factory"), saved::add))
                        .factoryBackup())
                .get()
                .isNotEqualTo(saved.get(0));

        FlashReport back = flash(board, FlashJob.of(HexImage.read(saved.get(0)), MINIDRIVER, Factory.OVERWRITE));
        assertThat(back.warnings()).isEmpty();
        assertThat(board.memory(BASE, 1024)).isEqualTo(section);
        assertThat(board.address()).isEqualTo(own);
        assertThat(board.bootMode()).isEqualTo(BootMode.HCI);
    }

    @Test
    void withoutAPlaceForTheBackupNothingIsErased() throws IOException {
        Path file = Files.createFile(folder.resolve("file"));
        Board board = recovering();
        assertThatThrownBy(() -> flash(
                        board, job(Factory.ERASE_CHIP, STATIC, APPLICATION).withBackup(file, any -> {})))
                .hasMessageContainingAll("cannot be saved", "nothing was written");
        assertThat(board.commands()).doesNotContain(CHIP_ERASE);
        assertThat(flash(board, job(Factory.SKIP, STATIC, APPLICATION).withBackup(file, any -> {}))
                        .factoryBackup())
                .isEmpty();
    }

    @Test
    void aCopyOfAllTheFlashRestoresAnErasedBoard() {
        Board board = recovering();
        flash(board, job(Factory.PROTECT, APPLICATION));
        byte[] all = board.memory(BASE, 256 << 10);
        RawController.readFlash(on(board).withBaud(FAST), FlashRead.of(MINIDRIVER))
                .writeHex(folder.resolve("all.hex"));
        flash(board, job(Factory.ERASE_CHIP, STATIC));

        HexImage copy = HexImage.read(folder.resolve("all.hex"));
        assertThat(copy.payloadBytes()).isEqualTo(all.length);
        assertThat(flash(board, FlashJob.of(copy, MINIDRIVER, Factory.ERASE_CHIP))
                        .warnings())
                .isEmpty();
        assertThat(board.memory(BASE, all.length)).isEqualTo(all);
    }

    @Test
    void aRangeIsWrittenAsIntelHexAcrossA64KiBBoundary() throws IOException {
        FlashRead range = FlashRead.of(MINIDRIVER).withFrom(0x50_FFFE).withLength(3);
        RawController.readFlash(on(recovering()), range).writeHex(folder.resolve("part.hex"));
        assertThat(Files.readAllLines(folder.resolve("part.hex")))
                .containsExactly(
                        ":020000040050AA", ":02FFFE00FFFF03", ":020000040051A9", ":01000000FF00", ":00000001FF");
    }

    @Test
    void aRangeOutsideTheFlashAChipWithoutOneAndADamagedCopyAreErrors() {
        FlashRead all = FlashRead.of(MINIDRIVER);
        Board board = recovering();
        for (FlashRead outside : List.of(all.withFrom(0x54_0000), all.withFrom(0x20_0000), all.withLength(262_145))) {
            assertThatThrownBy(() -> RawController.readFlash(on(board), outside))
                    .isInstanceOf(IllegalArgumentException.class)
                    .hasMessageContaining("262144 bytes at 0x00500000");
        }
        assertThatThrownBy(() -> RawController.readFlash(on(board(b -> b.chip(ChipModel.CYW43455))), all))
                .hasMessageContaining("no flash is known of a CYW43455");
        board.faults().command(0xFCCC).after(1).reply(0, new byte[4]);
        assertThatThrownBy(() -> RawController.readFlash(on(board), all.withLength(100)))
                .hasMessageContaining("CRC");
    }

    @Test
    void theSizeOfAnExternalFlashIsSaidToBeAssumed() {
        FlashCopy copy = RawController.readFlash(
                on(board(b -> b.chip(ChipModel.CYW20706))),
                FlashRead.of(minidriver(0x0D_0200)).withFrom(0xFF07_FF00L));
        assertThat(copy.content().size()).isEqualTo(256);
        assertThat(copy.warnings()).singleElement().asString().contains("524288 bytes");
    }
}
