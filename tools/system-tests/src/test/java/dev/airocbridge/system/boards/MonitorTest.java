package dev.airocbridge.system.boards;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.emulator.ApplicationTrait;
import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BootMode;
import dev.airocbridge.hci.controller.BoardReset;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.monitor.Crash;
import dev.airocbridge.hci.monitor.CrashException;
import dev.airocbridge.hci.monitor.Monitor;
import dev.airocbridge.hci.monitor.MonitorEvent;
import dev.airocbridge.hci.monitor.MonitorOptions;
import dev.airocbridge.hci.testing.ScriptedPort;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.testkit.testing.Lab;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MonitorTest extends Lab {
    private static final Duration SECOND = Duration.ofSeconds(1);

    private final List<MonitorEvent> events = new ArrayList<>();

    private Board application(ApplicationTrait... traits) {
        return board(b -> b.bootMode(BootMode.APPLICATION).applicationTraits(traits));
    }

    private Monitor monitor(Board board) {
        return Monitor.open(
                MonitorOptions.of(board.port()).withBaud(board.baud()).withListener(events::add));
    }

    @ParameterizedTest
    @CsvSource({
        "APPLICATION,3000000,1000",
        "APPLICATION,115200,1000",
        "APPLICATION,921600,5",
        "APPLICATION,4000000,700",
        "CONSOLE,115200,1000",
        "CONSOLE,2000000,50"
    })
    void findsTheSpeedWithoutSendingAByte(BootMode mode, int baud, int millis) {
        Board board = board(b -> b.bootMode(mode).baud(baud));
        board.application().traceEvery(Duration.ofMillis(millis));
        Wiretap port = new Wiretap(board.port());
        try (Monitor monitor = Monitor.open(MonitorOptions.of(port).withListener(events::add))) {
            monitor.expect("^app: tick \\d+$", Duration.ofSeconds(6)).await();
            assertThat(monitor.baud()).hasValue(baud);
        }
        assertThat(events.get(0)).isInstanceOf(MonitorEvent.SpeedFound.class);
        assertThat(port.writes).isEmpty();
    }

    @Test
    void aQuietBoardsFirstLineIsNotMissed() {
        Board board = application(ApplicationTrait.NO_COMMANDS);
        clock.schedule(Duration.ofSeconds(47), () -> board.application().trace("ok\n"));
        try (Monitor monitor = Monitor.open(board.port())) {
            assertThat(monitor.expect("ok", Duration.ofMinutes(1)).await().time())
                    .isBetween(Duration.ofSeconds(47), Duration.ofMillis(47_005));
        }
    }

    @Test
    void aGlitchDoesNotMoveTheSpeedAndAPromptShowsIt() {
        ScriptedPort port = new ScriptedPort(clock).chipBaud(FAST);
        try (Monitor monitor = Monitor.open(port)) {
            port.receive("FF");
            clock.sleep(SECOND);
            port.receive(Bytes.hex("login:".getBytes(StandardCharsets.US_ASCII)));
            monitor.expect("^login:$", Duration.ofSeconds(5)).await();
            assertThat(monitor.baud()).hasValue(FAST);
        }
    }

    @Test
    void followsABoardThatChangesItsSpeed() {
        Board board = application();
        try (Monitor monitor = Monitor.open(board.port())) {
            monitor.watch(SECOND).await();
            assertThat(monitor.baud()).hasValue(FAST);
            board.restart(BootMode.CONSOLE);
            monitor.expect("running", Duration.ofSeconds(10)).await();
            assertThat(monitor.baud()).hasValue(115_200);
        }
    }

    @Test
    void expectTakesLinesInOrderEvenEarlierOnes() {
        Board board = application();
        try (Monitor monitor = monitor(board)) {
            board.application().trace("a 1\nb\na 2\n");
            clock.sleep(SECOND);
            assertThat(monitor.expect("a", SECOND).await().text()).isEqualTo("a 1");
            assertThat(monitor.expect("a", SECOND).await().text()).isEqualTo("a 2");
            assertThatThrownBy(monitor.expect("b", SECOND)::await)
                    .isInstanceOf(DeadlineException.class)
                    .hasMessageEndingWith("matched 'b' within 1 s. The last was: a 2");
        }
    }

    @Test
    void aCrashFailsAWaitThatItsDumpOutlasts() {
        Board board = board(b -> b.bootMode(BootMode.APPLICATION).baud(115_200));
        try (Monitor monitor = monitor(board)) {
            board.application().store(0x27_FFFE, Bytes.parseHex("CA FE"));
            board.application().crash(0x11, 0xFFFF_FFF9L, 0x33);
            assertThatThrownBy(monitor.watch(SECOND)::await).isInstanceOfSatisfying(CrashException.class, failure -> {
                Crash crash = failure.crash();
                assertThat(crash).hasToString("PC 0x00000011, LR 0xFFFFFFF9, SP 0x00000033; 393216 bytes of RAM");
                assertThat(crash.badChecksums()).isZero();
                assertThat(crash.ram().get(1).data()).endsWith(0xCA, 0xFE);
            });
            monitor.watch(SECOND).await();
            assertThat(events).last().isInstanceOf(MonitorEvent.Started.class);
        }
    }

    @Test
    void aCrashThatNobodyWaitedForFailsTheNextWaitOrTheClosing() {
        Board board = application();
        Monitor monitor = monitor(board);
        board.application().trace("ready\n");
        for (int i = 0; i < 3; i++) {
            board.application().crash(i, 0, 0);
            clock.sleep(Duration.ofSeconds(2));
            switch (i) {
                case 0 ->
                    assertThatThrownBy(monitor.expect("ready", SECOND)::await).isInstanceOf(CrashException.class);
                case 1 -> assertThat(monitor.expectCrash(SECOND).await().pc()).hasValue(1);
                default -> assertThatThrownBy(monitor::close).hasMessageContaining("crashed: PC 0x00000002");
            }
        }
        monitor.close();
    }

    @Test
    void sendsExactlyWhatIsAskedFor() {
        Board board = application(ApplicationTrait.DEAF_AFTER_STRAY_BYTE);
        Wiretap port = new Wiretap(board.port());
        try (Monitor monitor = Monitor.open(MonitorOptions.of(port).withListener(events::add))) {
            Pending<Void> enabled = monitor.enableTraces();
            assertThat(monitor.version().await()).isEqualTo("SDK 1.1.0.225 on a CYW20819");
            enabled.await();
            monitor.send(0xFF01, new byte[] {7}).await();
            monitor.restart();
        }
        assertThat(port.writes)
                .containsExactly("19 02 00 02 00 01 01", "19 02 FF 00 00", "19 01 FF 01 00 07", "19 01 00 00 00");
        assertThat(events).map(Object::toString).contains("0xFF01 ping reply: 07");
        assertThat(events).last().isInstanceOf(MonitorEvent.Started.class);
    }

    @Test
    void sendsNothingAtAGuessedSpeedAndSaysWhenThereIsNoAnswer() {
        Wiretap port = new Wiretap(application(ApplicationTrait.NO_COMMANDS).port());
        try (Monitor monitor = Monitor.open(port)) {
            assertThatThrownBy(monitor.version()::await).hasMessageContaining("Give --baud");
        }
        assertThat(port.writes).isEmpty();
        try (Monitor monitor = Monitor.open(MonitorOptions.of(port).withBaud(FAST))) {
            assertThatThrownBy(monitor.version()::await).hasMessageContaining("did not answer the version request");
        }
    }

    @Test
    void aResetThatCutsThePowerIsFollowedAndForgetsOldLines() {
        Board board = application();
        try (Monitor monitor = monitor(board)) {
            board.application().trace("boot 1\n");
            clock.sleep(SECOND);
            monitor.restart(BoardReset.of(mode -> board.faults().unplug(SECOND)));
            board.application().trace("boot 2\n");
            assertThat(monitor.expect("boot", SECOND).await().text()).isEqualTo("boot 2");
        }
    }

    @Test
    void aLostPortFailsEveryWaitAfterTheLastWords() {
        Board board = application();
        try (Monitor monitor = monitor(board)) {
            board.application().trace("going");
            clock.schedule(Duration.ofMillis(50), board.faults()::unplug);
            assertThatThrownBy(monitor.watch(SECOND)::await).hasMessageContaining("was lost");
            monitor.expect("going", SECOND).await();
            assertThatThrownBy(monitor.version()::await).isInstanceOf(ControllerException.class);
        }
    }

    @Test
    void theCaptureHasThePacketsAndTheText(@TempDir Path folder) throws IOException {
        Board board = application();
        Path file = folder.resolve("a.pcapng");
        try (Monitor monitor = Monitor.open(MonitorOptions.of(board.port()).withCapture(file))) {
            board.application().traceEvery(SECOND);
            monitor.expect("tick 2", Duration.ofSeconds(3)).await();
        }
        byte[] bytes = Files.readAllBytes(file);
        assertThat(Bytes.hex(bytes)).contains("01 09 10 00", "04 0E 0A 01 09 10 00");
        assertThat(new String(bytes, StandardCharsets.ISO_8859_1)).contains("app: tick 1", "has started");
    }
}
