package dev.airocbridge.system.boards;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.emulator.ApplicationTrait;
import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BootMode;
import dev.airocbridge.emulator.ChipModel;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.port.LineSettings.Parity;
import dev.airocbridge.hci.probe.Probe;
import dev.airocbridge.hci.probe.ProbeResult;
import dev.airocbridge.hci.probe.ProbeResult.State;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.testing.ScriptedPort;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.testkit.testing.Lab;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class ProbeTest extends Lab {
    /** Eight seconds, less the time to start a JVM. */
    private static final Duration LIMIT = Duration.ofMillis(6500);

    private ProbeResult probe(ControllerOptions options) {
        long start = clock.nanoTime();
        ProbeResult result = Probe.run(options);
        assertThat(Duration.ofNanos(clock.nanoTime() - start)).isLessThan(LIMIT);
        return result;
    }

    @ParameterizedTest
    @CsvSource({
        "HCI,115200,HCI,bringup",
        "HCI,4000000,HCI,--init-baud 4000000",
        "DOWNLOAD,115200,DOWNLOAD_MODE,--firmware",
        "APPLICATION,3000000,WICED_APPLICATION,Recover",
        "APPLICATION,115200,WICED_APPLICATION,Recover",
        "APPLICATION_WITH_HCI,3000000,WICED_APPLICATION,Recover",
        "APPLICATION_WITH_HCI,115200,WICED_APPLICATION,Recover",
        "CONSOLE,115200,TEXT_CONSOLE,other port",
        "CONSOLE,921600,TEXT_CONSOLE,other port",
        "CONSOLE,57600,NOISE,--init-baud",
        "NOISE,115200,NOISE,--init-baud",
        "OFF,115200,SILENT,power"
    })
    void tellsTheStatesApartInTime(BootMode mode, int baud, State state, String advice) {
        for (TransportKind asked : TransportKind.values()) {
            // An H4 chip has reason to complain of the SYNC that was asked for.
            Board board = board(b -> b.bootMode(mode).baud(baud).lenient(asked == TransportKind.H5));
            clock.sleep(Duration.ofSeconds(1));
            ProbeResult result = probe(on(board).withTransport(asked));

            assertThat(result.state()).as("asking for %s", asked).isEqualTo(state);
            assertThat(result.advice()).contains(advice);
            assertThat(result.baud())
                    .isEqualTo(
                            state == State.NOISE || state == State.SILENT ? OptionalInt.empty() : OptionalInt.of(baud));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "APPLICATION,3000000,1000,WICED_APPLICATION",
        "APPLICATION,3000000,2,WICED_APPLICATION",
        "APPLICATION,115200,1000,WICED_APPLICATION",
        "APPLICATION_WITH_HCI,921600,500,WICED_APPLICATION",
        "APPLICATION,4000000,100,WICED_APPLICATION",
        "CONSOLE,115200,1000,TEXT_CONSOLE"
    })
    void aBoardThatTracesIsSentNothing(BootMode mode, int baud, int millis, State state) {
        for (int phase = 10; phase < 1000; phase += 195) {
            Board board = board(b -> b.bootMode(mode).baud(baud).applicationTraits(ApplicationTrait.NO_COMMANDS));
            board.application().traceEvery(Duration.ofMillis(millis));
            clock.sleep(Duration.ofMillis(phase));
            Wiretap port = new Wiretap(board.port());
            ProbeResult result = probe(ControllerOptions.of(port));
            board.faults().unplug();

            assertThat(port.writes).as("after %d ms", phase).isEmpty();
            assertThat(result.state()).isEqualTo(state);
            assertThat(result.baud()).hasValue(baud);
            assertThat(result.advice()).contains("'airoc monitor'");
        }
    }

    @ParameterizedTest
    @CsvSource({"APPLICATION,115200", "APPLICATION,3000000", "APPLICATION_WITH_HCI,115200"})
    void hardwareError8ShowsAnApplication(BootMode mode, int baud) {
        Board board = board(b -> b.bootMode(mode)
                .baud(baud)
                .applicationTraits(ApplicationTrait.NO_COMMANDS, ApplicationTrait.HARDWARE_ERROR));
        Wiretap port = new Wiretap(board.port());
        ProbeResult result = probe(ControllerOptions.of(port));
        if (mode == BootMode.APPLICATION && baud == 115_200) {
            assertThat(port.writes)
                    .as("nothing follows the Reset that drew the error")
                    .hasSize(1);
        }
        assertThat(result.state()).isEqualTo(State.WICED_APPLICATION);
        assertThat(result.finding()).contains("Hardware Error 0x08");
        assertThat(result.baud()).hasValue(baud);
    }

    @Test
    void aWhollyQuietApplicationIsNotRuledOut() {
        ProbeResult result =
                probe(on(board(b -> b.bootMode(BootMode.APPLICATION).applicationTraits(ApplicationTrait.NO_COMMANDS))));
        assertThat(result.state()).isEqualTo(State.SILENT);
        assertThat(result.advice()).contains("'airoc monitor'");
    }

    @Test
    void slowNonsenseIsNotListenedToForEver() {
        Board board = board(b -> b.bootMode(BootMode.APPLICATION).baud(57_600));
        board.application().traceEvery(Duration.ofSeconds(1));
        assertThat(probe(on(board)).state()).isEqualTo(State.NOISE);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "a peer's text, which a controller that was left connected goes on passing to its port, line by line\r\n",
                "\u0019\u0002\0\0\0\u0019\u0003\0\0\0 counters"
            })
    void aControllerThatWasLeftRelayingDataIsStillHci(String value) {
        ScriptedPort port = new ScriptedPort(clock);
        byte[] data = value.getBytes(StandardCharsets.US_ASCII);
        String packet = Bytes.hex(
                new ByteWriter().u8(2).u16(0x2040).u16(data.length).bytes(data).toArray());
        for (int millis = 5; millis < 1000; millis += 50) {
            clock.schedule(Duration.ofMillis(millis), () -> port.queue(packet));
        }
        assertThat(probe(ControllerOptions.of(port)).state()).isEqualTo(State.HCI);
    }

    @Test
    void theLongestSearchEndsInTimeAndListsItsSpeeds() {
        ProbeResult result = probe(on(board(b -> b.bootMode(BootMode.OFF)))
                .withLine(LineSettings.DEFAULT.withBaud(38_400))
                .withBaud(1_500_000));
        assertThat(result.speedsTried())
                .startsWith(38_400, 1_500_000, 115_200, 3_000_000)
                .hasSize(8);
    }

    @ParameterizedTest
    @EnumSource(ChipModel.class)
    void namesEachChipAndLeavesItAtItsSpeed(ChipModel chip) {
        Board board = board(b -> b.chip(chip).aclCount(9));
        ProbeResult result = probe(on(board).withBaud(FAST));
        ProbeResult.Details hci = result.hci().orElseThrow();

        assertThat(result.identity().orElseThrow().chipName()).isEqualToIgnoringCase(chip.name());
        assertThat(result.identity().orElseThrow().looksUnpatched()).isTrue();
        assertThat(hci.info().leBuffers().count()).isEqualTo(9);
        assertThat(hci.workingBaud()).isEqualTo(FAST);
        assertThat(hci.roundTrip()).isBetween(Duration.ofMillis(1), Duration.ofNanos(1_100_000));
        assertThat(result.warnings()).isEmpty();
        assertThat(board.baud()).isEqualTo(115_200);
    }

    @Test
    void warnsOfASlowLatencyTimerButNotOfASlowLine() {
        assertThat(probe(on(board(b -> b.usbLatency(Duration.ofMillis(16))))).warnings())
                .singleElement()
                .asString()
                .contains("17.6 ms", "latency timer");
        assertThat(probe(on(board(b -> b.baud(9600))).withLine(LineSettings.DEFAULT.withBaud(9600)))
                        .warnings())
                .isEmpty();

        Wiretap ftdi = new Wiretap(board().port());
        ftdi.latencyTimer = OptionalInt.of(16);
        assertThat(probe(ControllerOptions.of(ftdi)).warnings())
                .singleElement()
                .asString()
                .contains("timer is 16 ms");
    }

    @Test
    void warnsOfADefaultAddress() {
        assertThat(probe(on(board(b -> b.address(Address.parse("AA:AA:AA:AA:AA:AA")))))
                        .warnings())
                .singleElement()
                .asString()
                .contains("default");
    }

    @ParameterizedTest
    @EnumSource(
            value = Parity.class,
            names = {"NONE", "EVEN"})
    void findsAChipThatHasChosenH5(Parity parity) {
        Board board = board(b -> b.transport(TransportKind.H5).h5Parity(parity));
        probe(on(board).withTransport(TransportKind.H5));
        ProbeResult result = probe(on(board));
        assertThat(result.hci().orElseThrow().transport()).isEqualTo(TransportKind.H5);
        assertThat(result.advice())
                .contains(parity == Parity.EVEN ? "--transport h5 --parity even" : "--transport h5.");
    }

    @Test
    void firmwareTakesAChipFromDownloadModeToHci() {
        Board board = board(b -> b.chip(ChipModel.CYW5557X).bootMode(BootMode.DOWNLOAD));
        ProbeResult before = probe(on(board));
        assertThat(before.identity().orElseThrow().chipName()).isEqualTo("CYW5557x");
        assertThat(before.advice()).contains("--init-baud 921600");
        assertThat(probe(on(board).withFirmware(PATCH)).state()).isEqualTo(State.HCI);
    }

    @Test
    void silenceWithCtsOffPointsAtPowerAndWiring() {
        Wiretap port = new Wiretap(board(b -> b.bootMode(BootMode.OFF)).port());
        port.heldOff = true;
        assertThat(probe(ControllerOptions.of(port)).advice()).contains("--no-flow-control");
    }

    @Test
    void aLoopbackIsNoController() {
        Board board = board(b -> b.bootMode(BootMode.OFF));
        Wiretap port = new Wiretap(board.port());
        port.echoes = true;
        for (TransportKind asked : TransportKind.values()) {
            ProbeResult result = probe(ControllerOptions.of(port).withTransport(asked));
            assertThat(result.state()).isEqualTo(State.NOISE);
            assertThat(result.advice()).contains("TX and RX are joined");
        }
    }

    @Test
    void anotherVendorsControllerIsHci() {
        ScriptedPort port = new ScriptedPort(clock).complete(0x1001, "0B 01 00 0B 59 00 01 00");
        ProbeResult result = probe(ControllerOptions.of(port).withBaud(FAST));
        assertThat(result.state()).isEqualTo(State.HCI);
        assertThat(result.identity().orElseThrow().chipName()).isEqualTo("unknown");
        assertThat(result.hci().orElseThrow().workingBaud()).isEqualTo(115_200);
    }
}
