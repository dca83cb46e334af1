package dev.airocbridge.system.boards;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BootMode;
import dev.airocbridge.emulator.ChipModel;
import dev.airocbridge.emulator.Defect;
import dev.airocbridge.hci.airoc.Patch;
import dev.airocbridge.hci.airoc.PatchReport;
import dev.airocbridge.hci.airoc.PatchReport.Outcome;
import dev.airocbridge.hci.airoc.Phase;
import dev.airocbridge.hci.airoc.Ram;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.RawController;
import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.testing.Images;
import dev.airocbridge.hci.testing.ScriptedPort;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.testkit.testing.Lab;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class PatchDownloadTest extends Lab {
    private static final Address ADDRESS = Address.parse("00:A0:50:12:34:56");

    private static PatchReport load(ControllerOptions options) {
        try (Controller controller = Controller.open(options)) {
            return controller.patchReport().orElseThrow();
        }
    }

    private static void assertHoldsThePatch(Board board) {
        assertThat(board.isPatched()).isTrue();
        assertThat(board.memory(Images.PATCH_ADDRESS, PATCH_SIZE)).isEqualTo(Images.code(PATCH_SIZE));
    }

    @ParameterizedTest
    @EnumSource(value = ChipModel.class, mode = EnumSource.Mode.EXCLUDE, names = "CYW5557X")
    void theSpeedIsRaisedForTheDownloadAndAgainAfterTheLaunch(ChipModel chip) {
        Board board = board(b -> b.chip(chip).patchedBuild(187));
        try (Controller controller =
                Controller.open(on(board).withFirmware(PATCH).withBaud(FAST).withAddress(ADDRESS))) {
            PatchReport report = controller.patchReport().orElseThrow();
            assertHoldsThePatch(board);
            assertThat(report.outcome()).isEqualTo(Outcome.APPLIED);
            assertThat(report.after().build()).isEqualTo(187);
            assertThat(report.after().chipName()).isEqualTo(chip.name());
            assertThat(report.baud()).isEqualTo(FAST);
            assertThat(report.phases().keySet())
                    .containsExactly(Phase.FIND, Phase.BAUD, Phase.MINIDRIVER, Phase.WRITE, Phase.RESTART);
            assertThat(board.commands())
                    .containsSubsequence(UPDATE_BAUD, 0xFC2E, LAUNCH_RAM, RESET, UPDATE_BAUD, 0xFC01);
            assertThat(board.baud()).isEqualTo(FAST);
            assertThat(board.address())
                    .isEqualTo(ADDRESS)
                    .isEqualTo(controller.info().address());
            assertThat(controller.warnings()).isEmpty();
        }
        assertThat(board.baud()).isEqualTo(115_200);
    }

    @ParameterizedTest
    @EnumSource(ChipModel.class)
    void inDownloadModeThePatchGoesAtTheFirstSpeedWithoutTheBaudCommand(ChipModel chip) {
        Board board = board(b -> b.chip(chip).bootMode(BootMode.DOWNLOAD));
        PatchReport report =
                load(on(board).withFirmware(PATCH).withBaud(FAST).withLine(LineSettings.DEFAULT.withBaud(921_600)));

        assertHoldsThePatch(board);
        assertThat(report.wasDownloadMode()).isTrue();
        assertThat(report.outcome()).isEqualTo(Outcome.APPLIED);
        assertThat(report.baud()).isEqualTo(921_600);
        assertThat(board.commands().indexOf(UPDATE_BAUD))
                .isGreaterThan(board.commands().indexOf(LAUNCH_RAM));
    }

    @Test
    void aLoaderThatAnswersNothingButResetStillTakesThePatch() {
        Board board = board(b -> b.bootMode(BootMode.DOWNLOAD));
        board.faults().command(0x1001).times(2).ignore(); // it is asked twice
        assertThat(load(on(board).withFirmware(PATCH)).before()).isEmpty();
        assertHoldsThePatch(board);
    }

    @Test
    void withoutFirmwareDownloadModeIsNamedWithTheWayOut() {
        ControllerException failure = failureOf(on(board(b -> b.bootMode(BootMode.DOWNLOAD))));
        assertThat(failure.kind()).isEqualTo(Kind.DOWNLOAD_MODE);
        assertThat(failure).hasMessageContainingAll("download mode", "--firmware", "close the port and then reset");
    }

    @Test
    void aLaunchInMidFileDoesNotEndTheDownload() {
        byte[] file = Images.join(
                Images.writes(0x8046_D200L, Images.code(40)), Images.launch(0x9046_D200L), Images.patch(PATCH_SIZE));
        Board board = board(b -> b.chip(ChipModel.CYW5557X).bootMode(BootMode.DOWNLOAD));
        load(on(board).withFirmware(Patch.parse("two.hcd", file)));
        assertHoldsThePatch(board);
        assertThat(board.memory(0x8046_D200L, 40)).isEqualTo(Images.code(40));
    }

    @Test
    void aChipThatPatchesInDownloadModeOnlySaysSo() {
        Board board = board(b -> b.chip(ChipModel.CYW5557X));
        assertThat(failureOf(on(board).withFirmware(PATCH).withBaud(FAST)))
                .hasMessageContaining("only in download mode");
        assertThat(board.commands()).doesNotContain(WRITE_RAM);
        assertThat(board.baud()).isEqualTo(115_200);
    }

    @Test
    void aHardwareErrorStopsTheDownloadBeforeTheLaunch() {
        Board board = board();
        board.faults().command(WRITE_RAM).after(4).times(1).hardwareError();
        ControllerException failure = failureOf(on(board).withFirmware(PATCH));

        assertThat(failure.kind()).isEqualTo(Kind.HARDWARE_ERROR);
        assertThat(failure)
                .hasMessageContainingAll("record 5", "0x00219FEC", "04 10 01 00", "04 FF 08 1B 04 01 00 00 79 01 00");
        assertThat(board.commands())
                .doesNotContain(LAUNCH_RAM)
                .filteredOn(code -> code == WRITE_RAM)
                .hasSize(5);
    }

    @Test
    void soDoARefusalSilenceAndAnInterrupt() {
        Board refusing = board();
        refusing.faults().command(WRITE_RAM).after(11).refuse(0x07);
        assertThatThrownBy(() -> load(on(refusing).withFirmware(PATCH)))
                .isNotInstanceOf(ControllerException.class)
                .hasMessageContainingAll("record 12", "Memory Capacity Exceeded");

        Board silent = board();
        silent.faults().command(WRITE_RAM).ignore();
        assertThat(failureOf(on(silent).withFirmware(PATCH))).hasMessageContainingAll("record 1,", "no reply");

        Board interrupted = board();
        ControllerOptions options = on(interrupted).withFirmware(PATCH).withProgress((phase, done, total) -> {
            if (done > 0) {
                Thread.currentThread().interrupt();
            }
        });
        assertThatThrownBy(() -> load(options)).isInstanceOf(CancellationException.class);
        assertThat(Thread.interrupted()).isTrue();
        clock.sleep(Duration.ofSeconds(1));

        assertThat(List.of(refusing, silent, interrupted))
                .noneMatch(board -> board.commands().contains(LAUNCH_RAM));
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 270, 1000, 4000})
    void aDeafChipIsPolledForUntilItAnswers(int deafMillis) {
        Board board = board(b -> b.launchDeafness(Duration.ofMillis(deafMillis)));
        Duration restart =
                load(on(board).withFirmware(PATCH).withBaud(FAST)).phases().get(Phase.RESTART);
        // Late in the wait other speeds are tried too, so the answer is found less promptly.
        assertThat(restart.toMillis()).isBetween((long) deafMillis, deafMillis + (deafMillis > 1500 ? 600L : 40L));
    }

    @Test
    void theWaitEndsAtItsDeadline() {
        Board board = board(b -> b.launchDeafness(Duration.ofSeconds(1)));
        assertThat(failureOf(on(board).withFirmware(PATCH).withBootTimeout(Duration.ofMillis(400))))
                .hasMessageContaining("within 400 ms of its launch");
    }

    @ParameterizedTest
    @CsvSource({"3000000,1,64000", "3000000,16,64000", "921600,1,30000", "115200,1,7000"})
    void aDownloadTakesLittleMoreThanTheLineImposes(int baud, int latencyMillis, int size) {
        Duration deafness = Duration.ofMillis(250);
        Board board = board(b -> b.chip(ChipModel.CYW43455)
                .usbLatency(Duration.ofMillis(latencyMillis))
                .launchDeafness(deafness));
        byte[] file = Images.patch(size);
        Patch patch = Patch.parse("timed.hcd", file);
        PatchReport report = load(on(board).withFirmware(patch).withBaud(baud));

        // Each record gains a type byte and gets a reply of seven, at ten bits a byte.
        double records = (file.length + 8.0 * patch.records()) * 10 / baud + patch.records() * latencyMillis / 1e3;
        double imposed = records + deafness.toMillis() / 1e3;
        double all =
                report.phases().values().stream().mapToLong(Duration::toNanos).sum() / 1e9;
        double writing = report.phases().get(Phase.WRITE).toNanos() / 1e9;
        assertThat(writing / records).isBetween(0.99, 1.01);
        assertThat(all / imposed).isLessThanOrEqualTo(1.15);
    }

    @Test
    void progressRisesToThePayload() {
        List<Long> done = new ArrayList<>();
        load(on(board()).withFirmware(PATCH).withProgress((phase, bytes, total) -> {
            if (phase == Phase.WRITE) {
                assertThat(total).isEqualTo(PATCH_SIZE);
                done.add(bytes);
            }
        }));
        assertThat(done).isSorted().startsWith(0L).endsWith((long) PATCH_SIZE).hasSizeGreaterThan(4);
    }

    @Test
    void oldChipsQuirksDoNotStopIt() {
        Board board = board(b -> b.defects(Defect.MINIDRIVER_BYTES, Defect.JUNK_AFTER_BAUD_CHANGE));
        load(on(board).withFirmware(PATCH).withBaud(FAST));
        assertHoldsThePatch(board);

        Board slowUntilPatched = board();
        slowUntilPatched.faults().command(UPDATE_BAUD).times(1).refuse(0x01);
        try (Controller controller =
                Controller.open(on(slowUntilPatched).withFirmware(PATCH).withBaud(FAST))) {
            assertThat(controller.patchReport().orElseThrow().baud()).isEqualTo(115_200);
            assertThat(slowUntilPatched.baud()).isEqualTo(FAST);
        }
    }

    @Test
    void aPatchThatChangesNothingIsToldFromOneThatWasThereAlready() {
        Board ignoring = board(b -> b.defects(Defect.IGNORES_PATCH));
        Patch misnamed = Patch.parse("BCM4345C0_003.001.025.0187.0366.hcd", Images.patch(10));
        try (Controller controller = Controller.open(on(ignoring).withFirmware(misnamed))) {
            assertThat(controller.patchReport().orElseThrow().outcome()).isEqualTo(Outcome.NOT_APPLIED);
            assertThat(String.join("\n", controller.warnings())).contains("0x6119, but the chip has 0x220C", "its ROM");
        }
        ControllerOptions twice = on(board()).withFirmware(PATCH);
        load(twice);
        assertThat(load(twice).outcome()).isEqualTo(Outcome.UNCHANGED);
    }

    @Test
    void anotherVendorsChipGetsNoVendorCommand() {
        ScriptedPort port = new ScriptedPort().complete(0x1001, "0B 01 00 0B 59 00 01 00");
        assertThat(failureOf(ControllerOptions.of(port).withFirmware(PATCH))).hasMessageContaining("not an AIROC chip");
        assertThatThrownBy(() -> Controller.open(ControllerOptions.of(port).withAddress(ADDRESS)))
                .hasMessageContaining("not an AIROC chip");
        assertThat(port.takeCommands()).noneMatch(command -> Bytes.parseHex(command)[2] == (byte) 0xFC);
    }

    @Test
    void anApplicationForFlashIsNotTakenAsAPatch() {
        byte[] file = Images.join(Images.writes(0x50_0000, Images.code(16)), Images.launch(0xFFFF_FFFFL));
        assertThatThrownBy(() -> on(board()).withFirmware(Patch.parse("app.hcd", file)))
                .isInstanceOf(BadFileException.class)
                .hasMessageContaining("firmware flash");
    }

    @Test
    void anAddressThatDoesNotTakeIsAnErrorAndTheSpeedIsPutBack() {
        Board board = board(b -> b.defects(Defect.IGNORES_ADDRESS));
        assertThatThrownBy(() -> Controller.open(on(board).withAddress(ADDRESS).withBaud(FAST)))
                .hasMessageContaining("but keeps " + board.address());
        assertThat(board.baud()).isEqualTo(115_200);
    }

    @ParameterizedTest
    @EnumSource(
            value = BootMode.class,
            names = {"HCI", "DOWNLOAD"})
    void ramIsWrittenAndReadInEitherMode(BootMode mode) {
        Board board = board(b -> b.bootMode(mode));
        try (RawController chip = RawController.open(on(board).withPreferredBaud(FAST))) {
            Ram.write(chip, 0x8020_0000L, Images.code(700));
            assertThat(board.memory(0x8020_0000L, 700)).isEqualTo(Images.code(700));
            assertThat(Ram.read(chip, 0x8020_0000L, 700)).isEqualTo(Images.code(700));
            assertThatThrownBy(() -> Ram.write(chip, 0x50_0000, new byte[1])).hasMessageContaining("at 0x00500000");
        }
        assertThat(board.commands().contains(RESET)).isEqualTo(mode == BootMode.DOWNLOAD);
        assertThat(board.baud()).isEqualTo(115_200);
    }
}
