package dev.airocbridge.emulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.emulator.internal.hci.Op;
import dev.airocbridge.hci.util.Bytes;
import java.time.Duration;
import java.util.Arrays;
import java.util.Set;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class BreachTest extends Rig {
    private static final String DATA = "02 40 00 01 00 AA ";

    @ParameterizedTest
    @CsvSource({
        "2006, 1F 00 20 00 00 00 00 00 00 00 00 00 00 07 00, advertising interval",
        "2006, 20 00 20 00 00 00 00 00 00 00 00 00 00 00 00, Advertising_Channel_Map",
        "200A, 02, Advertising_Enable",
        "200A, 01 00, 2 parameter bytes instead of 1",
        "200B, 00 10 00 11 00 00 00, LE_Scan_Window",
        "200D, 10 00 10 00 00 00 01 02 03 04 05 06 01 28 00 28 00 00 00 90 01 00 00 00 00, no random address",
        "200D, 10 00 10 00 00 00 01 02 03 04 05 06 00 28 00 28 00 00 00 0A 00 00 00 00 00, Supervision_Timeout",
        "2024, FC 00 48 08, 0xFC",
        "201E, 28 25 00, the channel",
        "0C1A, 04, Scan_Enable",
        "0401, 33 8B 9F 01 00, LAP",
        "FC4C, 00 00, cut short"
    })
    void badParametersAreRefusedAndNamed(String opcode, String parameters, String cause) {
        RawHost host = host();
        assertThat(host.command(Integer.parseInt(opcode, 16), parameters)).startsWith("12");
        assertThat(host.board.takeBreaches()).singleElement().asString().contains(cause);
    }

    @ParameterizedTest
    @CsvSource({
        "02 41 00 01 00 AA, not connected",
        "02 40 20 01 00 AA, flags",
        "02 40 40 01 00 AA, flags",
        "03 40 00 01 AA, type 3",
        "01 09 10 00 01 01 10 00, without a command credit",
        "01 09 10 00 01 09 10 00 01 01 10 00, without a command credit",
        "77, framing is lost"
    })
    void badPacketsAreNamed(String bytes, String cause) {
        RawHost host = linked(BoardOptions.builder());
        host.write(bytes);
        sleep(10);
        assertThat(host.board.takeBreaches()).singleElement().asString().contains(cause);
    }

    @ParameterizedTest
    @CsvSource({"0, 1", "1, 0"})
    void bytesLostBehindAResetThatIsStillOnItsWayAreNotTheHostsFault(int lostBytes, int breaches) {
        RawHost host = host();
        host.board.faults().stall(Duration.ofMillis(100));
        host.write("01 03 0C 00");
        host.board.faults().loseNextBytes(Direction.TO_CHIP, lostBytes);
        host.write("77 77");
        sleep(200);
        assertThat(host.board.takeBreaches()).hasSize(breaches);
    }

    @Test
    void buffersAreCountedAndMeasured() {
        RawHost host = linked(BoardOptions.builder().aclCount(2).aclSize(27));
        host.write("02 40 00 1C 00" + " 00".repeat(28) + DATA + DATA + DATA);
        sleep(200);
        assertThat(host.board.takeBreaches())
                .containsExactly(
                        "an ACL packet has 28 bytes, and a buffer holds 27",
                        "an ACL packet was sent while all 2 buffers were in use");
    }

    @Test
    void aCreditThatIsStillOnItsWayMayNotBeSpent() {
        RawHost host = linked(BoardOptions.builder().aclCount(1).usbLatency(Duration.ofMillis(500)));
        host.write(DATA);
        sleep(200);
        host.write(DATA);
        sleep(10);
        assertThat(host.board.takeBreaches()).hasSize(1);
    }

    @Test
    void theFirstReplyToARepeatedCommandIsACredit() {
        RawHost host = host().switchTo(115_200);
        host.write("01 09 10 00 01 09 10 00");
        host.expect("04 0E 0A 01 09 10");
        assertThat(host.inbox).isEmpty();
        host.ok(0x1001, "");
        assertThat(host.board.takeBreaches()).isEmpty();
    }

    @Test
    void afterLostFramingOnlyResetIsHeard() {
        RawHost host = host();
        host.write("77 01 09 10 00");
        host.expect("04 10 01 00");
        host.expect("04 FF 08 1B 04 01 00 00 79 01 00");
        host.expectSilence();
        host.ok(0x0C03, "");
        assertThat(host.board.takeBreaches()).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aBreachFailsCloseUnlessTheBoardIsLenient(boolean lenient) {
        host(BoardOptions.builder().lenient(lenient)).command(0x200A, "02");
        if (!lenient) {
            assertThatThrownBy(emulator::close).hasMessageContaining("emulated board 0: LE_SET_ADVERTISING_ENABLE");
        }
        assertThat(emulator.boards().get(0).breaches()).hasSize(lenient ? 1 : 0);
    }

    @ParameterizedTest
    @EnumSource(ChipModel.class)
    void anyCommandWithAnyParametersGetsExactlyOneAnswer(ChipModel chip) {
        RawHost host = linked(BoardOptions.builder().chip(chip).lenient(true));
        SplittableRandom random = new SplittableRandom(chip.name().hashCode());
        Set<Op> leaveHci =
                Set.of(Op.RESET, Op.UPDATE_BAUD, Op.DOWNLOAD_MINIDRIVER, Op.LAUNCH_RAM, Op.ENTER_DOWNLOAD_MODE);
        for (Op op : Op.values()) {
            for (int length = 0; length <= 16 && !leaveHci.contains(op); length++) {
                byte[] parameters = new byte[length];
                Arrays.fill(parameters, (byte) random.nextInt(3));
                if (length >= 2 && random.nextBoolean()) {
                    Bytes.put16(parameters, 0, 0x40);
                }
                host.command(op.opcode(), Bytes.hex(parameters));
                assertThat(host.inbox).noneMatch(packet -> packet.startsWith("04 0E") || packet.startsWith("04 0F"));
                host.inbox.clear();
            }
        }
    }

    private RawHost linked(BoardOptions.Builder options) {
        RawHost host = host(options);
        connect(host, host(), 40);
        return host;
    }
}
