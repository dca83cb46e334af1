package dev.airocbridge.system.boards;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BootMode;
import dev.airocbridge.emulator.ChipModel;
import dev.airocbridge.hci.airoc.FlashJob;
import dev.airocbridge.hci.airoc.HexImage;
import dev.airocbridge.hci.airoc.Patch;
import dev.airocbridge.hci.airoc.PatchReport;
import dev.airocbridge.hci.controller.BoardReset;
import dev.airocbridge.hci.controller.BoardReset.Mode;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.RawController;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.port.ByteChannel;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.testing.Images;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.HostOptions;
import dev.airocbridge.testkit.bringup.Checklist;
import dev.airocbridge.testkit.bringup.ChecklistReport;
import dev.airocbridge.testkit.bringup.Verdict;
import dev.airocbridge.testkit.testing.Lab;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** When the stack pulses a board's reset, and what it does without one. The emulated chip reads the real RTS line. */
class BoardResetTest extends Lab {
    private static final long APPLICATION = 0x50_1400;
    private static final byte[] CODE = Images.application(2000);
    private static final FlashJob JOB = FlashJob.of(
            HexImage.parse("app.hex", Images.hex(Images.hexRange(APPLICATION, CODE))),
            HexImage.parse("mini.hex", Images.hex(Images.hexRange(0x27_0400, Images.code(600)))),
            FlashJob.Factory.PROTECT);
    private static final ControllerException BROKEN_RELAY = new ControllerException(Kind.RESET_FAILED, "no relay");

    private final List<BootMode> starts = new ArrayList<>();

    private ControllerOptions rigged(Board board) {
        return on(board).withReset(BoardReset.of(mode -> {
            board.pressReset();
            starts.add(board.bootMode());
        }));
    }

    @Test
    void flashingTakesABoardFromItsApplicationToDownloadModeAndBackToANormalStart() {
        Board board = board(b -> b.bootMode(BootMode.APPLICATION));
        RawController.flash(rigged(board).withBaud(FAST), JOB);
        assertThat(starts).containsExactly(BootMode.DOWNLOAD, BootMode.HCI);
        assertThat(board.memory(APPLICATION, CODE.length)).isEqualTo(CODE);
    }

    @Test
    void aResetThatFailsAfterFlashingSaysThatTheFlashIsGood() {
        Board board = board(b -> b.bootMode(BootMode.DOWNLOAD));
        BoardReset once = BoardReset.of(mode -> {
            if (mode == Mode.NORMAL) {
                throw BROKEN_RELAY;
            }
        });
        assertThatThrownBy(() -> RawController.flash(on(board).withReset(once), JOB))
                .hasMessage("the flash is programmed and its CRC is right, but no relay");
    }

    @Test
    void aBoardThatAnswersIsLeftAloneAndOneThatDoesNotIsResetOnce() {
        Board board = board();
        Controller.open(on(board).withFirmware(PATCH)).close();
        Controller.open(rigged(board)).close();
        assertThat(board.isPatched()).isTrue();

        board.restart(BootMode.DOWNLOAD);
        try (Controller controller = Controller.open(rigged(board))) {
            assertThat(starts).containsExactly(BootMode.HCI);
            assertThat(controller.line().flowControl()).isTrue();
        }
        assertThat(failureOf(rigged(board(b -> b.bootMode(BootMode.OFF)))).kind())
                .isEqualTo(Kind.SILENT);
        assertThat(starts).hasSize(2);
    }

    @ParameterizedTest
    @EnumSource(names = {"CYW20819", "CYW43455", "CYW5557X"})
    void everyRoundOfTheChecklistPatchesAFreshChip(ChipModel chip) {
        Board board = board(b -> b.chip(chip).transport(TransportKind.H5));
        ChecklistReport report = Checklist.of(
                        rigged(board).withTransport(TransportKind.H5).withFirmware(PATCH))
                .withBauds(List.of(115_200))
                .withRounds(2)
                .run();
        report.assertPassed();
        assertThat(report.check("patch").verdict()).isEqualTo(Verdict.PASS);
        assertThat(starts).containsExactly(BootMode.DOWNLOAD, BootMode.DOWNLOAD);
    }

    @Test
    void theChecklistReportsAHangAndGoesOnAfterTheResetPin() {
        Board board = board();
        ChecklistReport report = Checklist.of(rigged(board))
                .withBauds(List.of(115_200))
                .withListener(result -> {
                    if (result.name().equals("buffers")) {
                        board.restart(BootMode.OFF);
                    }
                })
                .run();
        assertThat(report.check("advertising").worst().detail()).contains("its reset pin did");
        assertThat(report.check("rf-test").verdict()).isEqualTo(Verdict.PASS);
        assertThat(report.passed()).isFalse();
    }

    @Test
    void recoveryResetsADeadChipAndPatchesItAgain() {
        Board board = board(b -> b.chip(ChipModel.CYW5557X));
        try (Controller controller =
                Controller.open(rigged(board).withFirmware(PATCH).withRecovery(true))) {
            board.restart(BootMode.OFF);
            clock.sleep(Duration.ofSeconds(30));
            assertThat(controller.metric(HciMetric.RECOVERIES)).isOne();
            assertThat(starts).containsExactly(BootMode.DOWNLOAD, BootMode.DOWNLOAD);
            assertThat(board.isPatched()).isTrue();
        }
    }

    @Test
    void aUsersOwnHciResetCostsNoPulse() {
        try (BleHost host = BleHost.on(Controller.open(rigged(board()).withRecovery(true)), HostOptions.defaults())) {
            host.controller().send(Command.of(Opcode.RESET)).await();
            clock.sleep(Duration.ofSeconds(2));
            assertThat(host.controller().metric(HciMetric.RECOVERIES)).isOne();
            assertThat(starts).isEmpty();
        }
    }

    @ParameterizedTest
    @CsvSource({"NONE,3000000,0", "EVEN,3000000,0", "NONE,1000000,0", "NONE,3000000,100"})
    void aPatchedChipOnH5IsFoundWhereAKilledProgramLeftIt(LineSettings.Parity parity, int leftAt, int sleepMillis) {
        Board board = board(b -> b.transport(TransportKind.H5)
                .lenient(true)
                .h5Parity(parity)
                .h5SleepAfter(Duration.ofMillis(sleepMillis)));
        Wiretap dying = new Wiretap(board.port());
        Controller first = Controller.open(ControllerOptions.of(dying)
                .withTransport(TransportKind.H5)
                .withFirmware(PATCH)
                .withBaud(leftAt));
        dying.dropped = write -> true;
        first.close();
        clock.sleep(Duration.ofSeconds(1));
        assertThat(board.baud()).isEqualTo(leftAt);
        try (Controller again = Controller.open(
                on(board).withTransport(TransportKind.H5).withFirmware(PATCH).withBaud(FAST))) {
            assertThat(again.patchReport().orElseThrow().whyNotSent()).isPresent();
        }
    }

    /** Such a chip repeats its own SYNC, and answers nothing else. */
    @ParameterizedTest
    @CsvSource({"NONE,0", "EVEN,0", "EVEN,120"})
    void aPatchedChipThatHeardOnlyOneSyncIsFound(LineSettings.Parity parity, int pauseMillis) throws IOException {
        Board board = board(b -> b.transport(TransportKind.H5).h5Parity(parity));
        ControllerOptions options = on(board).withTransport(TransportKind.H5).withFirmware(PATCH);
        Controller.open(options).close();
        try (ByteChannel line = board.port().open(LineSettings.DEFAULT.withParity(parity))) {
            byte[] sync = Bytes.parseHex("C0 00 2F 00 D0 01 7E C0");
            line.write(sync, sync.length);
            clock.sleep(Duration.ofMillis(10));
        }
        clock.sleep(Duration.ofMillis(pauseMillis));
        try (Controller again = Controller.open(options)) {
            assertThat(again.patchReport().orElseThrow().whyNotSent()).isPresent();
        }
    }

    @Test
    void recoveryGoesOnWithoutAResetThatFails() {
        Board board = board();
        BoardReset broken = BoardReset.of(mode -> {
            throw BROKEN_RELAY;
        });
        try (Controller controller = Controller.open(on(board).withReset(broken).withRecovery(true))) {
            board.faults().hardwareError();
            clock.sleep(Duration.ofSeconds(5));
            assertThat(controller.metric(HciMetric.RECOVERIES)).isOne();
        }
    }

    @Test
    void pulsesThinOutWhileRecoveryKeepsFailing() {
        Board board = board(b -> b.bootMode(BootMode.OFF));
        board.restart(BootMode.HCI);
        try (Controller controller = Controller.open(rigged(board).withRecovery(true))) {
            board.restart(BootMode.OFF);
            clock.sleep(Duration.ofMinutes(5));
            assertThat(starts).hasSizeBetween(5, 9);
        }
    }

    @Test
    void aResetThatCutsThePowerMayTakeThePortAwayForAWhile() {
        Board board = board();
        BoardReset power = BoardReset.of(mode -> board.faults().unplug(Duration.ofSeconds(2)));
        ControllerOptions options = on(board).withReset(power).withResetFirst(true);
        Controller.open(options).close();
        assertThat(now()).isGreaterThan(Duration.ofSeconds(2));
        assertThat(failureOf(options.withBootTimeout(Duration.ofSeconds(1)))).hasMessageContaining("is not back");
    }

    @Test
    void dtrIsPulsedWhileRtsChoosesTheMode() {
        Board board = board(b -> b.chip(ChipModel.CYW5557X));
        Wiretap fixture = new Wiretap(board.port());
        fixture.dtrWire = asserted -> {
            if (asserted) {
                board.restart(BootMode.OFF);
            } else {
                board.pressReset();
                starts.add(board.bootMode());
            }
            return true;
        };
        Controller.open(ControllerOptions.of(fixture)
                        .withReset(BoardReset.dtr())
                        .withFirmware(PATCH))
                .close();
        assertThat(starts).containsExactly(BootMode.HCI, BootMode.DOWNLOAD);
        assertThat(board.isPatched()).isTrue();
        assertThat(failureOf(on(board).withReset(BoardReset.dtr()))).hasMessageContaining("has no DTR line");
    }

    @ParameterizedTest
    @CsvSource({
        "CYW43455,H5,test.hcd,cannot be confirmed that the patch is test.hcd",
        "CYW43455,H5,BCM4345C0_003.001.025.0187.0366.hcd,build number agrees",
        "CYW43455,H5,BCM4345C0_003.001.025.0190.0366.hcd,seems to run another patch",
        "CYW5557X,H4,test.hcd,only in download mode"
    })
    void withoutAResetAPatchedChipIsUsedAsItIs(ChipModel chip, TransportKind transport, String name, String warning) {
        Board board = board(b -> b.chip(chip).transport(transport).patchedBuild(187));
        board.restart(BootMode.DOWNLOAD);
        ControllerOptions options = on(board)
                .withTransport(transport)
                .withBaud(FAST)
                .withFirmware(Patch.parse(name, Images.patch(PATCH_SIZE)));
        Controller.open(options).close();
        try (Controller again = Controller.open(options)) {
            assertThat(again.warnings()).singleElement().asString().contains("was not sent", warning);
            assertThat(again.patchReport().orElseThrow().outcome()).isEqualTo(PatchReport.Outcome.UNCHANGED);
            assertThat(again.patchReport().orElseThrow().whyNotSent()).isPresent();
            assertThat(board.baud()).isEqualTo(FAST);
        }
    }
}
