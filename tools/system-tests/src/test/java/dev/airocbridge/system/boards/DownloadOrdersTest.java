package dev.airocbridge.system.boards;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BootMode;
import dev.airocbridge.emulator.Defect;
import dev.airocbridge.hci.airoc.Chip;
import dev.airocbridge.hci.airoc.FlashJob;
import dev.airocbridge.hci.airoc.FlashRead;
import dev.airocbridge.hci.airoc.HexImage;
import dev.airocbridge.hci.airoc.Patch;
import dev.airocbridge.hci.airoc.Phase;
import dev.airocbridge.hci.airoc.Ram;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.RawController;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.port.ByteChannel;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.probe.Probe;
import dev.airocbridge.hci.probe.ProbeResult;
import dev.airocbridge.hci.probe.ProbeResult.State;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.testing.Images;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.testkit.testing.Lab;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One press of Recover serves a CYW20819 for all that follows. Its loader here hangs on anything before Reset. */
class DownloadOrdersTest extends Lab {
    private static final int ENTER_DOWNLOAD_MODE = 0xFFED;
    private static final long APPLICATION = 0x50_1400;
    private static final byte[] CODE = Images.application(3000);
    private static final HexImage MINIDRIVER =
            HexImage.parse("mini.hex", Images.hex(Images.hexRange(0x27_0400, Images.code(600))));
    private static final FlashJob JOB = FlashJob.of(
            HexImage.parse("app.hex", Images.hex(Images.hexRange(APPLICATION, CODE))),
            MINIDRIVER,
            FlashJob.Factory.PROTECT);

    private enum Step {
        PROBE,
        LOAD,
        FLASH,
        READ,
        HCI
    }

    private Board fresh() {
        return board(b -> b.bootMode(BootMode.DOWNLOAD).defects(Defect.LOADER_HANGS_BEFORE_RESET));
    }

    private Board probed() {
        Board board = fresh();
        Probe.run(on(board));
        return board;
    }

    private void run(Step step, Board board, ControllerOptions options) {
        switch (step) {
            case PROBE -> {
                ProbeResult result = Probe.run(options);
                assertThat(result.state())
                        .isEqualTo(board.bootMode() == BootMode.HCI ? State.HCI : State.DOWNLOAD_MODE);
                assertThat(result.chips()).first().extracting(Chip::name).isEqualTo("CYW20819");
            }
            case LOAD -> {
                Controller.open(options.withFirmware(PATCH)).close();
                assertThat(board.isPatched()).isTrue();
                assertThat(board.memory(Images.PATCH_ADDRESS, PATCH_SIZE)).isEqualTo(Images.code(PATCH_SIZE));
            }
            case FLASH -> {
                RawController.flash(options, JOB);
                assertThat(board.memory(APPLICATION, CODE.length)).isEqualTo(CODE);
                assertThat(board.bootMode()).isEqualTo(BootMode.HCI);
            }
            case READ ->
                assertThat(RawController.readFlash(
                                        options, FlashRead.of(MINIDRIVER).withLength(8000))
                                .content()
                                .data())
                        .isEqualTo(board.memory(0x50_0000, 8000));
            case HCI -> {
                try (RawController chip = RawController.open(options)) {
                    assertThat(Ram.read(chip, Chip.ROM_BYTE_ADDRESS, 1)).containsExactly(0x14);
                }
            }
        }
    }

    /** Presses Ctrl-C so long after the chip has heard so many commands. Returns whether the step was still running. */
    private boolean interrupted(Board board, int commands, Duration delay, Runnable step) {
        AtomicBoolean running = new AtomicBoolean(true);
        interruptAt(board, board.commands().size() + commands, delay, running);
        try {
            step.run();
            return false;
        } catch (CancellationException e) {
            return true;
        } finally {
            running.set(false);
            Thread.interrupted();
        }
    }

    private void interruptAt(Board board, int commands, Duration delay, AtomicBoolean running) {
        boolean due = board.commands().size() >= commands;
        clock.schedule(due ? delay : Duration.ofMillis(1), () -> {
            if (running.get() && due) {
                Thread.currentThread().interrupt();
            } else if (running.get()) {
                interruptAt(board, commands, delay, running);
            }
        });
    }

    @Test
    void stepsWorkInAnyOrderAndAfterAnInterruptAtAnyPoint() {
        int interrupts = 0;
        int seeds = Integer.getInteger("airoc.orders", 30);
        for (int seed = 0; seed < seeds; seed++) {
            SplittableRandom random = new SplittableRandom(seed);
            Board board = fresh();
            byte[] factory = board.memory(0x50_0000, 1024);
            List<String> story = new ArrayList<>();
            try {
                for (int i = 0; i < 8; i++) {
                    // A fresh loader cannot be told from a running chip without a Reset, so HCI does not come first.
                    Step step = Step.values()[random.nextInt(Step.values().length - (i == 0 ? 1 : 0))];
                    int baud = List.of(115_200, 921_600, 1_500_000, FAST, 4_000_000)
                            .get(random.nextInt(5));
                    int commands = i < 7 && random.nextBoolean() ? random.nextInt(1, 40) : Short.MAX_VALUE;
                    Duration delay = Duration.ofNanos(random.nextLong(random.nextBoolean() ? 2_000_000 : 30_000_000));
                    story.add(step + " at " + baud + ", Ctrl-C " + delay + " after command " + commands);
                    if (interrupted(
                            board,
                            commands,
                            delay,
                            () -> run(step, board, on(board).withBaud(baud)))) {
                        interrupts++;
                    }
                    clock.sleep(Duration.ofMillis(300));
                }
            } catch (RuntimeException | AssertionError e) {
                throw new AssertionError("seed " + seed + ": " + story, e);
            }
            assertThat(board.memory(0x50_0000, 1024)).isEqualTo(factory);
        }
        assertThat(interrupts).isGreaterThan(seeds);
    }

    @Test
    void aHalfWrittenApplicationIsNotBooted() {
        Board board = fresh();
        ControllerOptions interrupting = on(board).withProgress((phase, done, total) -> {
            if (phase == Phase.WRITE && done > 0) {
                throw new CancellationException();
            }
        });
        assertThatThrownBy(() -> RawController.flash(interrupting, JOB)).hasMessageContaining("partly written");
        assertThat(board.memory(APPLICATION + 1, 7)).asString().isEqualTo("RCMcfgD");
        assertThat(Probe.run(on(board)).state()).isEqualTo(State.DOWNLOAD_MODE);
    }

    @Test
    void aRebootThatStartsTheOldApplicationIsExplained() {
        FlashRead part = FlashRead.of(MINIDRIVER).withLength(16);
        assertThat(RawController.readFlash(on(fresh()), part).warnings()).isEmpty();

        Board kit = board(b -> b.bootMode(BootMode.APPLICATION));
        kit.restart(BootMode.DOWNLOAD);
        assertThat(RawController.readFlash(on(kit), part).warnings())
                .singleElement()
                .asString()
                .contains("download mode again");

        kit.restart(BootMode.DOWNLOAD);
        ControllerOptions interrupting = on(kit).withBaud(FAST).withProgress((phase, done, total) -> {
            if (phase == Phase.BAUD) {
                throw new CancellationException();
            }
        });
        assertThatThrownBy(() -> RawController.flash(interrupting, JOB))
                .hasMessageContainingAll("untouched", "download mode again");
    }

    @Test
    void aFlashThatFailedItsCrcCanBeFlashedAgainAtOnce() {
        Board board = fresh();
        board.faults().command(0xFCCC).after(1).times(1).reply(0, Bytes.parseHex("00 00 00 00"));
        assertThatThrownBy(() -> RawController.flash(on(board), JOB)).hasMessageContaining("not rebooted");
        assertThat(Probe.run(on(board)).state()).isEqualTo(State.DOWNLOAD_MODE);
        run(Step.FLASH, board, on(board));
    }

    @ParameterizedTest
    @ValueSource(strings = {"01", "01 4C FC FF 00 00 21 00", "C0 00 2F 00 D0 01 7E C0 C0"})
    void aLoaderThatWasLeftInsideACommandIsFoundAgain(String bytes) throws IOException {
        Board board = probed();
        try (ByteChannel other = board.port().open(LineSettings.DEFAULT)) {
            other.write(Bytes.parseHex(bytes), Bytes.parseHex(bytes).length);
            clock.sleep(Duration.ofSeconds(1));
        }
        assertThat(Probe.run(on(board)).speedsTried()).containsExactly(115_200);
        run(Step.FLASH, board, on(board));
    }

    @Test
    void aLoaderThatHadOtherWritesFirstIsRebootedOnceForAPatch() {
        Patch patch = Patch.parse(
                "real.hcd",
                Images.join(Images.writes(0x21_0000, Images.staticSection(66)), Images.launch(0xFFFF_FFFFL)));
        Board board = probed();
        board.faults().command(LAUNCH_RAM).times(1).refuse(0x12);
        try (Controller controller = Controller.open(on(board).withFirmware(patch))) {
            assertThat(controller.warnings()).singleElement().asString().contains("rebooted");
        }
        assertThat(board.isPatched()).isTrue();

        Board refusing = probed();
        refusing.faults().command(LAUNCH_RAM).refuse(0x12);
        assertThatThrownBy(() -> Controller.open(on(refusing).withFirmware(patch)))
                .hasMessageContaining("record 2");
    }

    @Test
    void aProbeSendsTheLoaderNothingButWholeCommands() {
        Wiretap port = new Wiretap(fresh().port());
        Probe.run(ControllerOptions.of(port));
        Probe.run(ControllerOptions.of(port));
        assertThat(port.writes).first().isEqualTo("01 03 0C 00");
        assertThat(port.writes.stream().map(Bytes::parseHex))
                .allMatch(packet -> packet[0] == 1 && packet.length == 4 + Bytes.u8(packet, 3));
    }

    @Test
    void askingALoaderForH5NamesDownloadModeAndLeavesItBetweenCommands() throws IOException {
        Board board = probed();
        assertThat(Probe.run(on(board).withTransport(TransportKind.H5)).state()).isEqualTo(State.DOWNLOAD_MODE);
        assertThat(failureOf(on(board).withTransport(TransportKind.H5)).kind()).isEqualTo(Kind.DOWNLOAD_MODE);
        try (ByteChannel other = board.port().open(LineSettings.DEFAULT)) {
            other.write(Bytes.parseHex("01 2E FC 00"), 4);
            clock.sleep(Duration.ofSeconds(1));
        }
        assertThat(board.commands()).endsWith(0xFC2E);
    }

    @ParameterizedTest
    @EnumSource(Step.class)
    void aRunningChipThatMissesCommandsIsNeverSentEnterDownloadMode(Step step) {
        Board board = board();
        board.faults().command(Opcode.RESET).times(3).ignore();
        board.faults()
                .command(Opcode.READ_LOCAL_VERSION_INFORMATION)
                .after(1)
                .times(1)
                .ignore();
        run(step, board, on(board));
        assertThat(board.commands()).doesNotContain(ENTER_DOWNLOAD_MODE);
    }

    @Test
    void aLoaderThatIgnoresEnterDownloadModeIsNamedByItsRom() {
        Board board = fresh();
        board.faults().command(ENTER_DOWNLOAD_MODE).ignore();
        assertThat(Probe.run(on(board)).chips()).map(Chip::name).containsExactly("CYW20819", "CYW20820");
    }

    @ParameterizedTest
    @EnumSource(names = {"HCI", "DOWNLOAD"})
    void aUsersOwnResetHasNothingBeforeIt(BootMode mode) {
        Board board = board(b -> b.bootMode(mode).defects(Defect.LOADER_HANGS_BEFORE_RESET));
        try (RawController chip = RawController.openWithReset(on(board))) {
            assertThat(chip.resetReply().orElseThrow().isSuccess()).isTrue();
        }
        assertThat(board.commands()).first().isEqualTo(RESET);
        run(Step.HCI, board, on(board));
    }

    @Test
    void aCommandThatTheLoaderIgnoresAndALoaderThatHangsAreExplained() {
        try (RawController chip = RawController.open(on(probed()))) {
            assertThatThrownBy(() -> chip.send(Command.of(Opcode.READ_BD_ADDR)).await())
                    .hasMessageContaining("download mode");
        }
        assertThatThrownBy(() -> RawController.open(on(fresh()))).hasMessageContaining("airoc hci reset");
        assertThat(failureOf(on(fresh()).withTransport(TransportKind.H5))).hasMessageContaining("before an H4 Reset");
    }
}
