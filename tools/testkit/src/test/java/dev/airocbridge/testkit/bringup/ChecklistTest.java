package dev.airocbridge.testkit.bringup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BootMode;
import dev.airocbridge.emulator.ChipModel;
import dev.airocbridge.emulator.Defect;
import dev.airocbridge.emulator.Faults;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.testing.ScriptedPort;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.testkit.bringup.ChecklistReport.Ending;
import dev.airocbridge.testkit.testing.Lab;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class ChecklistTest extends Lab {
    private static final List<Integer> ONE_SPEED = List.of(115_200);

    private Checklist full(Board board, Board peer) {
        return Checklist.of(on(board).withFirmware(PATCH).withBaud(FAST)).withPeer(on(peer).withBaud(FAST));
    }

    private Board withEveryPhy() {
        return board(b -> b.codedPhy(true));
    }

    static List<String> named(ChecklistReport report, Verdict verdict) {
        return report.checks().stream()
                .filter(check -> check.verdict() == verdict)
                .map(CheckSummary::name)
                .toList();
    }

    private static Arguments defect(String check, String symptom, Consumer<Faults> fault) {
        return arguments(check, symptom, fault);
    }

    private static Consumer<Faults> has(Defect defect) {
        return faults -> faults.set(defect, true);
    }

    private static Consumer<Faults> replies(int opcode, int after, String hex) {
        return faults -> faults.command(opcode).after(after).reply(0, Bytes.parseHex(hex));
    }

    /** Start-up with a patch uses Reset twice. */
    static Stream<Arguments> defects() {
        return Stream.of(
                defect("start", "record 1", faults -> faults.command(WRITE_RAM).hardwareError()),
                defect(
                        "reset",
                        "did not answer RESET",
                        faults -> faults.command(RESET).after(3).times(1).ignore()),
                defect(
                        "reset",
                        "Hardware Failure",
                        faults -> faults.command(RESET).after(3).times(1).refuse(3)),
                defect("identity", "differs from start-up", replies(0x1009, 3, "01 02 03 04 05 06")),
                defect("patch", "still reports its ROM", has(Defect.IGNORES_PATCH)),
                defect("patch", "but now it is", replies(0x0C14, 2, "52 4F 4D" + " 00".repeat(245))),
                defect(
                        "commands",
                        "LE_READ_PHY is claimed but answers Unknown",
                        faults -> faults.command(0x2030).refuse(1)),
                defect(
                        "commands",
                        "LE_ENCRYPT is claimed but is not answered",
                        faults -> faults.command(0x2017).ignore()),
                defect("commands", "example wrong", replies(0x2017, 0, "00".repeat(16))),
                defect("commands", "same number twice", replies(0x2018, 0, "04".repeat(8))),
                defect("commands", "returns 2 bytes, not 8", replies(0x201C, 0, "FF FF")),
                defect("buffers", "and now 2 x 27", replies(0x2002, 1, "1B 00 02")),
                defect("buffers", "illegal", replies(0x202F, 0, "00 01 48 08 FB 00 48 08")),
                defect(
                        "advertising",
                        "Command Disallowed",
                        faults -> faults.command(0x200A).times(1).refuse(0x0C)),
                defect(
                        "rf-test",
                        "LE_TRANSMITTER_TEST_V2",
                        faults -> faults.command(0x2034).refuse(0x11)),
                defect(
                        "rf-test",
                        "SET_TX_CARRIER",
                        faults -> faults.command(0xFC14).refuse(0x03)),
                defect(
                        "baud-115200",
                        "came back changed",
                        faults -> faults.command(0x0C13).after(2).times(1).reply(0, new byte[0])),
                defect(
                        "baud-921600",
                        "did not answer",
                        faults -> faults.command(UPDATE_BAUD).after(4).times(1).ignore()),
                defect("packet-error-rate", "receiving at 2402 MHz", faults -> faults.packetErrors(0.4)),
                defect("packet-error-rate", "sending at 2480 MHz, PER 100", has(Defect.DEAD_TRANSMITTER)),
                defect("scan", "the peer did not hear the board", has(Defect.DEAD_TRANSMITTER)),
                defect("scan", "did not hear", has(Defect.DEAD_RECEIVER)),
                defect("connect", "with the board as central", has(Defect.CONNECTIONS_FAIL)),
                defect("phy-2m", "stays on", has(Defect.BROKEN_2M_PHY)),
                defect("phy-2m", "values arrived", faults -> faults.packetErrors(2, 1)),
                defect("phy-coded", "stays on", has(Defect.BROKEN_CODED_PHY)),
                defect("credits", "fewer buffers than it claims", has(Defect.OVERSTATES_BUFFERS)),
                defect("credits", "never reported as completed", faults -> faults.loseCredits(0.05)));
    }

    @ParameterizedTest(name = "{0}: {1}")
    @MethodSource("defects")
    void aDefectFailsItsCheck(String check, String symptom, Consumer<Faults> fault) {
        Board board = withEveryPhy();
        fault.accept(board.faults());
        ChecklistReport report =
                full(board, withEveryPhy()).withBauds(List.of(115_200, 921_600)).run();

        assertThat(report.check(check).verdict()).as(report.toText()).isEqualTo(Verdict.FAIL);
        assertThat(report.check(check).worst().detail()).contains(symptom);
        assertThatThrownBy(report::assertPassed).hasMessageContaining("FAIL  " + check);
    }

    @Test
    void dataThatIsChangedInTheChipFailsEachPhyAndTheDataCheck() {
        Board board = withEveryPhy();
        ChecklistReport report = full(board, withEveryPhy())
                .withListener(result -> board.faults()
                        .corruptData(
                                List.of("connect", "phy-1m", "phy-coded", "phy-2m")
                                                .contains(result.name())
                                        ? 1
                                        : 0))
                .run();
        assertThat(named(report, Verdict.FAIL)).containsExactly("phy-1m", "phy-coded", "phy-2m", "data");
        assertThat(report.check("data").worst().detail()).contains("to the board", "400 damaged");
    }

    @Test
    void aPoorCableFailsOnlyTheSpeedsAboveItsLimitWhateverItsSeed() {
        for (int seed = 0; seed < 8; seed++) {
            int boardSeed = seed;
            Board board = board(b -> b.seed(boardSeed));
            board.faults().highestCleanBaud(921_600);
            ChecklistReport report = Checklist.of(on(board)).run();
            assertThat(named(report, Verdict.FAIL))
                    .as(report.toText())
                    .containsExactly("baud-1000000", "baud-2000000", "baud-3000000");
            assertThat(board.baud()).isEqualTo(115_200);
        }
    }

    @Test
    void aPeerThatDoesNotStartFailsAndSkipsTheRadio() {
        ChecklistReport report =
                full(board(), board(b -> b.bootMode(BootMode.OFF))).run();
        assertThat(named(report, Verdict.FAIL)).containsExactly("peer");
        assertThat(named(report, Verdict.SKIP)).contains("scan", "data");
        assertThat(report.ending()).isEqualTo(Ending.UNREACHABLE);
    }

    @Test
    void aSoundBoardPassesEveryCheckAndEachHasADefectInThisClass() {
        ChecklistReport report = full(withEveryPhy(), withEveryPhy()).run();
        List<String> tested = defects().map(row -> (String) row.get()[0]).toList();

        assertThat(report.count(Verdict.PASS))
                .as(report.toText())
                .isEqualTo(report.checks().size());
        assertThat(named(report, Verdict.PASS))
                .filteredOn(name -> !tested.contains(name))
                .containsExactly("baud-1000000", "baud-2000000", "baud-3000000", "peer", "phy-1m", "data");
    }

    @Test
    void twoChipsWithExtendedAdvertisingTryItOnEachPhy() {
        Board board = board(b -> b.chip(ChipModel.CYW20829));
        Checklist plan = Checklist.of(on(board))
                .withPeer(on(board(b -> b.chip(ChipModel.CYW20829))))
                .withBauds(List.of(FAST));
        ChecklistReport report = plan.run();
        report.assertPassed();
        assertThat(report.toText())
                .containsIgnoringWhitespaces("4 sets of up to 1650 bytes")
                .containsIgnoringWhitespaces("also extended, on 1M, 2M, Coded");

        board.faults().set(Defect.BROKEN_CODED_PHY, true);
        assertThat(named(plan.run(), Verdict.FAIL)).contains("scan");
    }

    @ParameterizedTest
    @EnumSource(ChipModel.class)
    void eachChipPassesTwiceOnEitherTransport(ChipModel chip) {
        for (TransportKind transport : TransportKind.values()) {
            BootMode mode = chip == ChipModel.CYW5557X ? BootMode.DOWNLOAD : BootMode.HCI;
            Board board = board(b -> b.chip(chip).transport(transport).bootMode(mode));
            ChecklistReport report = Checklist.of(
                            on(board).withTransport(transport).withFirmware(PATCH))
                    .withPeer(on(board()))
                    .withBauds(List.of(FAST))
                    .expectingChip(chip.name())
                    .withRounds(2)
                    .run();
            report.assertPassed();
            assertThat(named(report, Verdict.WARN)).as(report.toText()).isEmpty();
        }
    }

    @Test
    void expectedValuesAreCompared() {
        Board board = board(b -> b.patchedBuild(187));
        Address address = Address.parse("00:A0:50:12:34:56");
        Checklist checklist =
                Checklist.of(on(board).withFirmware(PATCH).withAddress(address)).withBauds(ONE_SPEED);
        checklist
                .expectingChip("cyw20819a1")
                .expectingBuild(187)
                .expectingAddress(address)
                .run()
                .assertPassed();

        ChecklistReport report = checklist
                .expectingChip("43455")
                .expectingBuild(188)
                .expectingAddress(Address.parse("00:11:22:33:44:55"))
                .run();
        assertThat(named(report, Verdict.FAIL)).containsExactly("identity");
        assertThat(report.toText()).contains("not 43455", "187, not 188", "not 00:11:22:33:44:55");
        assertThatThrownBy(() -> checklist.expectingChip("CYW99")).hasMessageContaining("CYW20819");
    }

    @Test
    void whatWorksButDeservesALookIsAWarning() {
        Board board =
                board(b -> b.usbLatency(Duration.ofMillis(16)).aclCount(2).address(Address.parse("AA:AA:AA:AA:AA:AA")));
        board.faults().command(RESET).after(2).times(1).delay(Duration.ofMillis(300));
        board.faults().command(UPDATE_BAUD).after(6).refuse(0x11);
        ChecklistReport report = Checklist.of(on(board)).run();
        report.assertPassed();
        assertThat(named(report, Verdict.WARN))
                .containsExactly("start", "reset", "identity", "buffers", "baud-3000000");
        assertThat(Checklist.of(on(board)).withBauds(List.of(FAST)).run().passed())
                .isFalse();
    }

    @Test
    void repeatingFindsARareFailureAndKeepsItsCapture(@TempDir Path folder) throws IOException {
        Board board = board();
        board.faults().command(0x2018).after(2 * 6).times(1).refuse(0x03);
        ChecklistReport report = Checklist.of(on(board).withCapture(folder.resolve("run.btsnoop")))
                .withBauds(ONE_SPEED)
                .withRounds(10)
                .run();

        assertThat(report.toText()).contains("1 of 10 runs, first in round 7: LE_RAND");
        assertThat(report.check("reset").runs()).isEqualTo(10);
        try (Stream<Path> files = Files.list(folder)) {
            assertThat(files.map(file -> file.getFileName().toString()))
                    .containsExactlyInAnyOrder("run.btsnoop", "run-round7.btsnoop");
        }
    }

    @Test
    void aFaultFailsOneCheckAndTheRestGoOn() {
        Board board = board();
        board.faults().command(0x2008).times(1).hardwareError();
        ChecklistReport report = Checklist.of(on(board).withBaud(FAST)).run();
        assertThat(named(report, Verdict.FAIL)).containsExactly("advertising");
        assertThat(named(report, Verdict.PASS)).contains("rf-test", "baud-3000000");
    }

    @Test
    void aBoardThatIsUnpluggedEndsTheRounds() {
        Board board = board();
        ChecklistReport report = Checklist.of(on(board))
                .withBauds(ONE_SPEED)
                .withRounds(1000)
                .withListener(result -> {
                    if (result.round() == 2 && result.name().equals("buffers")) {
                        board.faults().unplug();
                    }
                })
                .run();
        assertThat(report.ending()).isEqualTo(Ending.UNREACHABLE);
        assertThat(report.rounds()).isEqualTo(5);
        assertThat(named(report, Verdict.FAIL)).contains("start", "advertising");
    }

    @Test
    void anInterruptGivesAReportThatDoesNotPassAndLeavesTheBoardIdle() {
        Board board = board();
        ChecklistReport report = Checklist.of(on(board).withBaud(FAST))
                .withListener(result -> {
                    if (result.name().equals("advertising")) {
                        clock.schedule(Duration.ofMillis(10), Thread.currentThread()::interrupt);
                    }
                })
                .run();
        assertThat(Thread.interrupted()).isTrue();
        assertThat(report.ending()).isEqualTo(Ending.INTERRUPTED);
        assertThat(report.passed()).isFalse();
        assertThat(report.toJunitXml()).contains("<error ");
        assertThat(board.rfTest()).isEmpty();
        assertThat(board.baud()).isEqualTo(115_200);
    }

    @Test
    void anotherVendorsControllerKeepsItsSpeed() {
        ScriptedPort port = new ScriptedPort().complete(0x1001, "0B 01 00 0B 59 00 01 00");
        ChecklistReport report = Checklist.of(ControllerOptions.of(port)).run();
        assertThat(named(report, Verdict.SKIP)).contains("baud-921600", "baud-3000000");
        assertThat(port.takeCommands()).noneMatch(command -> command.matches("01 .. FC.*"));
    }
}
