package dev.airocbridge.system.boards;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.emulator.Board;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.dtm.Dtm;
import dev.airocbridge.hci.dtm.ErrorRate;
import dev.airocbridge.hci.dtm.TestPackets;
import dev.airocbridge.hci.dtm.TestPhy;
import dev.airocbridge.testkit.testing.Lab;
import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ErrorRateTest extends Lab {
    @ParameterizedTest
    @CsvSource({
        "LE_1M,0,1,1,0",
        "LE_1M,0,16,1,0",
        "LE_2M,0.2,1,5,0.02",
        "LE_CODED_S8,0.5,1,20,0.02",
        "LE_CODED_S2,1,1,1,0",
        "LE_1M,0.01,1,100,0.002"
    })
    void theTrueRateLiesWithinTheMarginEvenPastSixteenBits(
            TestPhy phy, double loss, int latencyMillis, int seconds, double chance) {
        Board sender = board(b -> b.codedPhy(true).usbLatency(Duration.ofMillis(latencyMillis)));
        Board receiver = board(b -> b.codedPhy(true));
        receiver.faults().packetErrors(loss);
        ErrorRate rate = Dtm.errorRate(
                Controller.open(on(sender)),
                Controller.open(on(receiver)),
                TestPackets.DEFAULT.withPhy(phy),
                Duration.ofSeconds(seconds));

        assertThat(loss).isBetween(rate.atLeast() - chance, rate.atMost() + chance);
        assertThat(rate.atMost() - rate.atLeast()).isLessThan(0.04);
        assertThat(sender.rfTest()).isEmpty();
        assertThat(receiver.rfTest()).isEmpty();
    }
}
