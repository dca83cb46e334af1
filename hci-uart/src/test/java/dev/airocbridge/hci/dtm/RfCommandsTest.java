package dev.airocbridge.hci.dtm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.testing.ScriptedPort;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The bytes of each RF test, as the specification and Infineon's manufacturing tool have them. */
class RfCommandsTest {
    private final ScriptedPort port = new ScriptedPort();
    private Controller controller;

    @BeforeEach
    void open() {
        for (int opcode : new int[] {0x201D, 0x201E, 0x2033, 0x2034, 0xFC14, 0xFC2B, 0xFC51, 0xFC52}) {
            port.complete(opcode, "");
        }
        port.complete(0x201F, "34 F2").complete(0x2003, "21 09 00 00 00 00 00 00");
        controller = Controller.open(ControllerOptions.of(port));
        port.takeCommands();
    }

    @Test
    void theOneMegabitPhyUsesTheCommandsThatEveryControllerHas() {
        Dtm.transmit(controller, new TestPackets(39, 37, TestPackets.Pattern.REPEATED_10101010, TestPhy.LE_1M))
                .close();
        RfTest<Integer> reception = Dtm.receive(controller, 0, TestPhy.LE_1M);

        assertThat(reception.stop()).isEqualTo(0xF234).isEqualTo(reception.stop());
        assertThat(port.takeCommands())
                .containsExactly("01 1E 20 03 27 25 02", "01 1F 20 00", "01 1D 20 01 00", "01 1F 20 00");
    }

    @Test
    void aCodedReceiverTakesEitherCoding() {
        Dtm.transmit(controller, new TestPackets(1, 255, TestPackets.Pattern.PRBS15, TestPhy.LE_CODED_S2));
        Dtm.receive(controller, 1, TestPhy.LE_CODED_S2);
        assertThat(port.takeCommands()).containsExactly("01 34 20 04 01 FF 03 04", "01 33 20 03 01 03 00");
    }

    @ParameterizedTest
    @CsvSource({
        "LE_1M,37,625",
        "LE_1M,38,1250",
        "LE_1M,255,2500",
        "LE_2M,83,625",
        "LE_2M,84,1250",
        "LE_CODED_S8,255,17500"
    })
    void packetsComeAtTheSpecificationsInterval(TestPhy phy, int length, long micros) {
        assertThat(new TestPackets(0, length, TestPackets.Pattern.PRBS9, phy).interval())
                .isEqualTo(Duration.ofNanos(micros * 1000));
    }

    @Test
    void theCarrierCountsFrom2400AndZeroMeansOn() {
        Carrier carrier = new Carrier(2402, Carrier.Content.PRBS9, Carrier.Modulation.PSK8, TxPower.dbm(-4));
        VendorTests.carrier(controller, carrier).close();
        assertThat(port.takeCommands())
                .containsExactly("01 14 FC 07 00 02 01 02 08 FC 00", "01 14 FC 07 01 02 00 00 00 00 00");
    }

    @Test
    void radioTestsCountFrom2402AndEndWithAResetAfterWhichEventsAreUnmasked() {
        RadioPackets packets =
                new RadioPackets(RadioPackets.Type.EDR3_DH5, 1021, RadioPackets.Pattern.REPEATED_11110000);
        VendorTests.transmit(controller, OptionalInt.of(2480), packets, TxPower.tableIndex(2))
                .close();
        assertThat(port.takeCommands())
                .startsWith("01 51 FC 10 01 00 10 9A 81 20 01 4E 09 00 0F FD 03 09 00 02", "01 03 0C 00")
                .anyMatch(command -> command.startsWith("01 01 20 08"));

        VendorTests.receiveOnly(controller, 2440);
        VendorTests.transmit(controller, OptionalInt.empty(), packets, TxPower.dbm(0));
        assertThat(port.takeCommands())
                .containsExactly("01 2B FC 01 28", "01 51 FC 10 01 00 10 9A 81 20 00 00 09 00 0F FD 03 08 00 00");
    }

    @Test
    void onlyWholeRadioReportsReachTheListener() {
        List<RadioStatistics> reports = new ArrayList<>();
        RadioPackets packets = new RadioPackets(RadioPackets.Type.DH1, 27, RadioPackets.Pattern.PRBS9);
        VendorTests.receive(controller, Address.parse("01:02:03:04:05:06"), 2402, packets, reports::add);
        assertThat(port.takeCommands()).containsExactly("01 52 FC 0E 06 05 04 03 02 01 E8 03 00 04 01 04 1B 00");

        port.receive("04 FF 02 07 01  04 FF 08 1B 04 01 00 00 79 01 00");
        port.receive("04 FF 21 07 01000000 02000000 03000000 04000000 05000000 00000080 07000000 08000000");
        assertThat(reports).containsExactly(new RadioStatistics(1, 2, 3, 4, 5, 0x8000_0000L, 7, 8));
        assertThat(new RadioStatistics(0, 0, 1, 0, 1, 200, 150, 50).bitErrorRate())
                .isEqualTo(0.25);
    }

    @Test
    void anInterruptDoesNotLeaveTheTransmitterOn() {
        RfTest<Integer> test = Dtm.transmit(controller, TestPackets.DEFAULT);
        Thread.currentThread().interrupt();
        test.close();
        assertThat(Thread.interrupted()).isTrue();
        assertThat(port.takeCommands()).endsWith("01 1F 20 00");
    }

    @Test
    void whatAControllerLacksIsRefusedWithoutACommand() {
        ScriptedPort other = new ScriptedPort().complete(0x1001, "0B 01 00 0B 59 00 01 00");
        Controller nordic = Controller.open(ControllerOptions.of(other));
        other.takeCommands();
        assertThatThrownBy(() -> VendorTests.receiveOnly(nordic, 2440)).hasMessageContaining("not an AIROC chip");
        assertThatThrownBy(() -> Dtm.receive(nordic, 0, TestPhy.LE_CODED_S8)).hasMessageContaining("LE_CODED_S8");
        assertThat(other.takeCommands()).isEmpty();
    }
}
