package dev.airocbridge.system.boards;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BootMode;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.H5Settings;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.port.LineSettings.Parity;
import dev.airocbridge.hci.probe.Probe;
import dev.airocbridge.hci.testing.Images;
import dev.airocbridge.testkit.testing.Lab;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class H5StartTest extends Lab {
    private static final String SYNC = "C0 00 2F 00 D0 01 7E C0";

    private Board h5Board() {
        return board(b -> b.transport(TransportKind.H5));
    }

    private static ControllerOptions h5(ControllerOptions options) {
        return options.withTransport(TransportKind.H5);
    }

    @Test
    void theFirstThingSentIsSync() {
        Wiretap started = new Wiretap(h5Board().port());
        Controller.open(h5(ControllerOptions.of(started)));
        assertThat(started.writes.get(0)).isEqualTo(SYNC);
        assertThat(now()).isLessThan(Duration.ofMillis(60));

        Wiretap probed = new Wiretap(h5Board().port());
        Probe.run(h5(ControllerOptions.of(probed)));
        assertThat(probed.writes.get(0)).isEqualTo(SYNC);
    }

    @ParameterizedTest
    @CsvSource({"7,true,false,17", "1,false,false,01", "4,true,true,1C"})
    void theSettingsAreWhatConfigOffers(int window, boolean crc, boolean outOfFrame, String field) {
        Wiretap port = new Wiretap(h5Board().port());
        Controller.open(h5(ControllerOptions.of(port)).withH5(new H5Settings(window, crc, outOfFrame)));
        assertThat(port.writes).anyMatch(write -> write.endsWith("03 FC " + field + " C0"));
    }

    @Test
    void theControllerMaySettleForLess() {
        Board board = board(b -> b.transport(TransportKind.H5).h5Window(3).h5Crc(false));
        assertThat(Controller.open(h5(on(board))).h5()).contains(new H5Settings(3, false, false));
        assertThat(Controller.open(on(board())).h5()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 270, 1000, 3000})
    void thePatchGoesOverH4AndOnlyH5FollowsItsLaunch(int deafMillis) {
        Board board = board(b -> b.transport(TransportKind.H5).launchDeafness(Duration.ofMillis(deafMillis)));
        Wiretap port = new Wiretap(board.port());
        try (Controller controller = Controller.open(
                h5(ControllerOptions.of(port)).withFirmware(PATCH).withBaud(FAST))) {
            int launch = port.writes.indexOf("01 4E FC 04 FF FF FF FF");
            assertThat(port.writes.subList(0, launch)).allMatch(write -> write.startsWith("01 "));
            assertThat(port.writes.subList(launch + 1, port.writes.size()))
                    .startsWith(SYNC)
                    .allMatch(write -> write.startsWith("C0 "));
            assertThat(board.memory(Images.PATCH_ADDRESS, PATCH_SIZE)).isEqualTo(Images.code(PATCH_SIZE));
            assertThat(board.baud()).isEqualTo(FAST).isEqualTo(controller.line().baud());
        }
    }

    @Test
    void aBareChipThatIsOnH5AlreadyCannotBePatchedButCanBeUsed() {
        ControllerOptions options = h5(on(h5Board())).withBaud(FAST);
        Controller.open(options).close();
        assertThat(failureOf(options.withFirmware(PATCH))).hasMessageContainingAll("on H5 already", "off and on");
        Controller.open(options).close();
    }

    @Test
    void evenParityIsFoundAndIsNeverUsedForThePatch() {
        Board board = board(b -> b.transport(TransportKind.H5).h5Parity(Parity.EVEN));
        try (Controller controller = Controller.open(h5(on(board)).withBaud(FAST))) {
            assertThat(controller.line()).isEqualTo(new LineSettings(FAST, true, Parity.EVEN));
            assertThat(controller.warnings()).singleElement().asString().contains("--parity even");
        }
        board.restart(BootMode.HCI);
        ControllerOptions even = h5(on(board)).withLine(LineSettings.DEFAULT.withParity(Parity.EVEN));
        try (Controller controller = Controller.open(even.withFirmware(PATCH))) {
            assertThat(board.isPatched()).isTrue();
            assertThat(controller.warnings()).isEmpty();
        }
    }

    @Test
    void startUpAndItsChangeOfSpeedSurviveLostFrames() {
        for (int seed = 0; seed < 60; seed++) {
            int boardSeed = seed;
            Board board =
                    board(b -> b.transport(TransportKind.H5).frameLoss(0.05).seed(boardSeed));
            try (Controller controller = Controller.open(h5(on(board)).withBaud(FAST))) {
                assertThat(board.baud()).as("seed %d", seed).isEqualTo(FAST);
            }
        }
    }

    @Test
    void unansweredSyncEndsWithTheStageTheSpeedsTheParityAndTheBytes() {
        ControllerException silent = failureOf(h5(on(board())));
        assertThat(silent.kind()).isEqualTo(Kind.SILENT);
        assertThat(silent)
                .hasMessageContainingAll(
                        "H5 SYNC", "115200, 3000000, 1000000", "parity none", "parity even", "no bytes");
        assertThat(now()).isLessThan(Duration.ofSeconds(4));

        ControllerException talking = failureOf(h5(on(board(b -> b.bootMode(BootMode.CONSOLE)))));
        assertThat(talking.kind()).isEqualTo(Kind.NOT_HCI);
        assertThat(talking).hasMessageContaining("bytes arrived, starting with 61 70 70 3A");
    }

    @Test
    void unansweredConfigIsNamedToo() {
        Wiretap port = new Wiretap(h5Board().port());
        port.dropped = write -> write.contains("03 FC");
        assertThat(failureOf(h5(ControllerOptions.of(port))))
                .hasMessageContainingAll("SYNC but not CONFIG", "115200 baud with parity none", "02 7D");
    }
}
