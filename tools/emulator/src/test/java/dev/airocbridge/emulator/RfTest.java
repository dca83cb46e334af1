package dev.airocbridge.emulator;

import static dev.airocbridge.emulator.RawHost.le32;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.hci.util.Bytes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class RfTest extends Rig {
    private final RawHost sender = host(BoardOptions.builder().codedPhy(true));
    private final RawHost receiver = host(BoardOptions.builder().codedPhy(true));

    private int packetsInASecond(String receive, String transmit) {
        receiver.ok(0x2033, receive);
        sender.ok(0x2034, transmit);
        sleep(999);
        assertThat(sender.ok(0x201F, "")).as("the packets sent").isNotEqualTo("00 00");
        return Bytes.u16(Bytes.parseHex(receiver.ok(0x201F, "")), 0);
    }

    @ParameterizedTest
    @CsvSource({
        "13 01 00, 13 25 00 01, 1600",
        "13 01 00, 13 26 00 01, 800",
        "13 02 00, 13 FF 00 02, 533",
        "13 03 00, 13 FF 00 03, 57",
        "13 03 00, 13 FF 00 04, 200",
        "12 01 00, 13 25 00 01, 0",
        "13 02 00, 13 25 00 01, 0"
    })
    void theReceiverCountsPacketsOnItsChannelAndPhy(String receive, String transmit, int packets) {
        assertThat(packetsInASecond(receive, transmit)).isEqualTo(packets);
    }

    @Test
    void errorsCanBeSetForOnePhy() {
        receiver.board.faults().packetErrors(2, 0.25);
        assertThat(packetsInASecond("00 01 00", "00 25 00 01")).isEqualTo(1600);
        assertThat(packetsInASecond("00 02 00", "00 25 00 02")).isBetween(1130, 1270);
    }

    @ParameterizedTest
    @EnumSource(names = {"DEAD_TRANSMITTER", "DEAD_RECEIVER", "BROKEN_2M_PHY"})
    void nothingPassesADefect(Defect defect) {
        (defect == Defect.DEAD_RECEIVER ? receiver : sender).board.faults().set(defect, true);
        assertThat(packetsInASecond("00 02 00", "00 25 00 02")).isZero();
    }

    @Test
    void aTestHasTheRadioToItself() {
        sender.ok(0xFC14, "00 28 00 00 09 00 00");
        assertThat(sender.board.rfTest()).contains("carrier at 2440 MHz");
        assertThat(sender.command(0x200A, "01")).isEqualTo("0C");
        assertThat(sender.command(0x201D, "00")).isEqualTo("0C");
        sender.ok(0xFC14, "01 02 00 00 00 00 00");
        assertThat(sender.board.rfTest()).isEmpty();
        advertise(sender);
        assertThat(sender.command(0x201D, "00")).isEqualTo("0C");
    }

    @Test
    void theRadioReceiverReportsEachPeriodUntilReset() {
        sender.ok(0xFC51, "01 02 03 04 05 06 01 27 04 01 04 1B 00 09 00 00");
        receiver.ok(0xFC52, "01 02 03 04 05 06 E8 03 27 04 01 04 1B 00");
        String bits = le32(800 * 27 * 8);
        receiver.expect(String.join(" ", "04 FF 21 07", le32(0), le32(0), le32(800), le32(800), le32(0), bits, bits));
        receiver.ok(0x0C03, "");
        receiver.expectSilence();
    }
}
