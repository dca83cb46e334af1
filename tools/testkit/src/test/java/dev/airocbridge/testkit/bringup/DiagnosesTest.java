package dev.airocbridge.testkit.bringup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.CommandFault;
import dev.airocbridge.emulator.Defect;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.HostOptions;
import dev.airocbridge.testkit.testing.Lab;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the checklist says of lost links, hung firmware, a chip without LE, and a user's own checks. */
class DiagnosesTest extends Lab {
    private Checklist withPeer(Board board) {
        return Checklist.of(on(board)).withPeer(on(board())).withBauds(List.of(115_200, 921_600));
    }

    private static List<String> named(ChecklistReport report, Verdict verdict) {
        return ChecklistTest.named(report, verdict);
    }

    @Test
    void linksThatFailToEstablishAreTriedAgainAndCountedOverAllRounds() {
        Board board = board();
        board.faults().failNextLinks(2);

        ChecklistReport report = withPeer(board).withRounds(2).run();

        assertThat(named(report, Verdict.WARN)).as(report.toText()).contains("connect");
        assertThat(report.passed()).isTrue();
        assertThat(report.check("connect").worst().detail()).contains("2 of 4 links failed to establish");
        assertThat(report.summary()).endsWith("2 of 6 links failed to establish (0x3E)");
        assertThat(report.toJson()).contains("\"links_made\" : 6", "\"links_lost\" : 2");
    }

    @ParameterizedTest
    @CsvSource({
        "LE_READ_SUPPORTED_STATES, commands",
        "LE_SET_ADVERTISING_DATA, advertising",
        "LE_TRANSMITTER_TEST_V2, rf-test",
        "UPDATE_BAUD, baud-921600",
        "WRITE_LOCAL_NAME, baud-115200",
        "LE_CREATE_CONNECTION, connect"
    })
    void firmwareThatHangsFailsOneCheckWhichNamesTheFirstUnansweredCommand(Opcode opcode, String check) {
        for (boolean resetHelps : new boolean[] {true, false}) {
            Board board = board();
            CommandFault fault = board.faults().command(opcode).times(1);
            if (resetHelps) {
                fault.hangUntilReset();
            } else {
                fault.hang();
            }

            ChecklistReport report = withPeer(board).run();

            assertThat(named(report, Verdict.FAIL)).as(report.toText()).containsExactly(check);
            assertThat(report.check(check).worst().detail())
                    .contains(opcode.name(), resetHelps ? "Reset brought" : "reset button")
                    .doesNotContain("is claimed", "lower speed");
        }
    }

    @Test
    void aChipWithoutLeIsCalledThatOnce() {
        ChecklistReport report = withPeer(board(b -> b.defects(Defect.NO_LE))).run();

        assertThat(named(report, Verdict.FAIL)).as(report.toText()).containsExactly("identity");
        assertThat(report.check("identity").worst().detail()).contains("no Bluetooth LE");
        assertThat(report.check("scan").worst().detail()).isEqualTo("the chip has no LE");
    }

    @Test
    void ownChecksRunInOrderEachOnANewlyStartedController() {
        BoardCheck attachesAHost =
                board -> BleHost.on(board, HostOptions.defaults()).address().toString();
        Checklist checklist = withPeer(board())
                .withCheck("host", attachesAHost)
                .withCheck("second host", attachesAHost)
                .withCheck(
                        "vendor",
                        board -> board.send(Command.of(0xFC99)).await().check().toString())
                .withCheck("assertion", board -> {
                    throw new AssertionError("\nexpected: 1\n but was: 2");
                });

        ChecklistReport report = checklist.run();

        assertThat(named(report, Verdict.PASS)).endsWith("host", "second host");
        assertThat(named(report, Verdict.FAIL)).containsExactly("vendor", "assertion");
        assertThat(report.toText()).contains("00:A0:50:E0:00:01", "Unknown HCI Command", "expected: 1 but was: 2");
        for (String name : List.of("host", "reset", "scan", "baud-9600", "", "a\nb")) {
            assertThatThrownBy(() -> checklist.withCheck(name, attachesAHost))
                    .isInstanceOf(IllegalArgumentException.class);
        }
    }
}
