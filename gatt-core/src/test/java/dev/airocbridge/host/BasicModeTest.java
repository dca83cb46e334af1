package dev.airocbridge.host;

import static dev.airocbridge.gap.internal.ScriptedController.PEER;
import static dev.airocbridge.gap.internal.ScriptedController.failureOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.DisconnectReason;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.Bytes;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** L2CAP on BR/EDR, Core Vol 3, Part A, 4 to 7. */
class BasicModeTest {
    private static final String CONNECT_SDP = "02 01 04 00 01 00 50 00";
    private static final String CONNECT_ATT = "02 01 04 00 1F 00 50 00";
    private static final String ACCEPTED = "03 01 08 00 40 00 50 00 00 00 00 00";
    private static final String PEER_ACCEPTS = "03 01 08 00 50 00 40 00 00 00 00 00";

    @AutoClose
    private final BredrRig rig = new BredrRig(HostOptions.defaults().withMtu(517)).accepted();

    private Pending<Connection> connect() {
        rig.encrypted();
        Pending<Connection> result =
                rig.host.connect(PEER, ConnectOptions.defaults().withTransport(Transport.BR_EDR));
        assertThat(rig.sent()).containsExactly("02 01 04 00 1F 00 40 00");
        return result;
    }

    @ParameterizedTest
    @CsvSource({
        "echo, 08 07 03 00 41 42 43, 09 07 03 00 41 42 43",
        "features, 0A 07 02 00 02 00, 0B 07 08 00 02 00 00 00 80 04 00 00",
        "fixed channels, 0A 07 02 00 03 00, 0B 07 0C 00 03 00 00 00 02 00 00 00 00 00 00 00",
        "connectionless MTU, 0A 07 02 00 01 00, 0B 07 04 00 01 00 01 00",
        "unknown PSM, 02 07 04 00 03 00 50 00, 03 07 08 00 00 00 50 00 02 00 00 00",
        "fixed source CID, 02 07 04 00 01 00 04 00, 03 07 08 00 00 00 04 00 06 00 00 00",
        "short request, 02 07 02 00 01 00, 01 07 02 00 00 00",
        "no such channel, 04 07 04 00 44 00 00 00, 01 07 06 00 02 00 44 00 00 00",
        "an LE command, 12 07 08 00 06 00 06 00 00 00 64 00, 01 07 02 00 00 00"
    })
    void answersSignalling(String what, String request, String response) {
        assertThat(rig.signal(request)).as(what).containsExactly(response);
    }

    @ParameterizedTest
    @CsvSource({
        "no options, '', 00 00 01 02 A0 02",
        "the least MTU, 01 02 30 00, 00 00 01 02 30 00",
        "too small an MTU, 01 02 2F 00, 01 00 01 02 30 00",
        "flush timeout and FCS, 02 02 FF FF 05 01 00, 00 00 01 02 A0 02",
        "basic mode, 04 09 00 00 00 00 00 00 00 00 00, 00 00 01 02 A0 02",
        "retransmission, 04 09 03 3F 03 00 00 00 00 F0 03, 01 00 04 09 00 00 00 00 00 00 00 00 00",
        "an unknown option, 33 01 07, 03 00 33 01 07",
        "an unknown hint, B3 01 07, 00 00 01 02 A0 02"
    })
    void judgesOptions(String what, String options, String verdict) {
        assertThat(rig.signal(CONNECT_SDP)).containsExactly(ACCEPTED, "04 01 08 00 50 00 00 00 01 02 A0 02");
        String request = String.format("04 02 %02X 00 40 00 00 00 %s", 4 + Bytes.parseHex(options).length, options);
        String response = String.format("05 02 %02X 00 50 00 00 00 %s", 4 + Bytes.parseHex(verdict).length, verdict);
        assertThat(rig.signal(request)).as(what).containsExactly(response);
    }

    @Test
    void aRejectedConfigurationIsRepeatedTwiceBeforeTheChannelIsGivenUp() {
        String reject = "01 %02X 06 00 02 00 50 00 00 00"; // invalid CID, as Linux sends it
        rig.signal(CONNECT_SDP);
        assertThat(rig.signal(String.format(reject, 1))).containsExactly("04 02 08 00 50 00 00 00 01 02 A0 02");
        assertThat(rig.signal(String.format(reject, 2))).containsExactly("04 03 08 00 50 00 00 00 01 02 A0 02");
        assertThat(rig.signal(String.format(reject, 3))).containsExactly("06 04 04 00 50 00 40 00");
    }

    @Test
    void optionsMayComeInParts() {
        rig.signal(CONNECT_SDP);
        assertThat(rig.signal("04 02 08 00 40 00 01 00 01 02 64 00")).containsExactly("05 02 06 00 50 00 01 00 00 00");
        assertThat(rig.signal("04 03 08 00 40 00 00 00 02 02 FF FF"))
                .containsExactly("05 03 0A 00 50 00 00 00 00 00 01 02 64 00");
    }

    @Test
    void attTakesTheSmallerMtuAndRefusesToExchangeIt() {
        Connection connection = rig.encrypted().open(0x1F, 100).host.accept().await();
        assertThat(connection.transport()).isEqualTo(Transport.BR_EDR);
        assertThat(connection.mtu()).isEqualTo(100);
        assertThat(rig.exchange(0x40, "02 00 02")).containsExactly("01 02 00 00 06");
        assertThat(rig.exchange(0x04, "0A 01 00")).as("LE's fixed channel").isEmpty();
    }

    @Test
    void anOpenChannelsMtuMayGrowButNotShrink() {
        Connection connection = rig.encrypted().open(0x1F, 100).host.accept().await();
        assertThat(rig.signal("04 03 08 00 40 00 00 00 01 02 40 00"))
                .containsExactly("05 03 0A 00 50 00 00 00 01 00 01 02 64 00");
        rig.signal("04 04 08 00 40 00 00 00 01 02 00 04");
        assertThat(connection.mtu()).isEqualTo(517);
    }

    @Test
    void thereIsOneAttChannelAndTheLinkEndsWithIt() {
        Connection connection = rig.encrypted().open(0x1F, 100).host.accept().await();
        assertThat(rig.signal("02 03 04 00 1F 00 51 00")).containsExactly("03 03 08 00 00 00 51 00 04 00 00 00");
        assertThat(rig.signal("02 04 04 00 01 00 50 00")).containsExactly("03 04 08 00 00 00 50 00 07 00 00 00");
        assertThat(rig.signal("06 05 04 00 40 00 50 00")).containsExactly("07 05 04 00 40 00 50 00");
        assertThat(connection.closed().await().reason()).isEqualTo(DisconnectReason.TERMINATE_PEER_USER);
    }

    @Test
    void attWaitsForEncryptionAndIsBlockedWithoutIt() {
        assertThat(rig.signal(CONNECT_ATT)).containsExactly("03 01 08 00 40 00 50 00 01 00 01 00");
        assertThat(rig.hci.commands()).containsExactly("0411 0B 00");
        assertThat(rig.exchange(0x40, "0A 01 00")).isEmpty();
        assertThat(rig.signal("04 02 04 00 40 00 00 00")).containsExactly("01 02 06 00 02 00 40 00 00 00");
        rig.hci.event(0x06, "18 0B 00");
        assertThat(rig.sent()).containsExactly("03 01 08 00 00 00 50 00 03 00 00 00");
        assertThat(rig.host.connections()).isEmpty();
    }

    @Test
    void ourFirstRequestFollowsOurConfigurationResponse() {
        Pending<Connection> result = connect();
        result.thenAccept(connection -> connection.client().read(1));
        assertThat(rig.signal("03 01 08 00 50 00 40 00 01 00 02 00")).isEmpty();
        assertThat(rig.signal(PEER_ACCEPTS)).containsExactly("04 02 08 00 50 00 00 00 01 02 05 02");
        // The echoes keep the signalling channel busy while the read is queued.
        List<String> sent =
                rig.signal("05 02 06 00 40 00 00 00 00 00" + " 08 09 00 00".repeat(8) + " 04 07 04 00 40 00 00 00");
        assertThat(sent).endsWith("05 07 0A 00 50 00 00 00 00 00 01 02 A0 02", "0A 01 00");
        assertThat(result.await().mtu()).isEqualTo(517);
    }

    @Test
    void aPeerWithoutGattIsNamed() {
        Pending<Connection> result = connect();
        rig.signal("03 01 08 00 00 00 40 00 02 00 00 00");
        assertThat(failureOf(result)).hasMessageContainingAll("PSM 0x001F", "does not offer that protocol");
    }

    @Test
    void aRefusedConfigurationClosesTheChannel() {
        Pending<Connection> result = connect();
        rig.signal(PEER_ACCEPTS);
        assertThat(rig.signal("05 02 06 00 40 00 00 00 02 00")).containsExactly("06 03 04 00 50 00 40 00");
        assertThat(failureOf(result)).hasMessageContaining("refused basic mode");
    }

    @Test
    void aPeerThatNeverConfiguresIsGivenUp() {
        Pending<Connection> result = connect();
        rig.signal(PEER_ACCEPTS + " 05 02 06 00 40 00 00 00 00 00");
        rig.hci.clock.sleep(Duration.ofSeconds(121));
        assertThat(failureOf(result)).isInstanceOf(DeadlineException.class);
    }

    @Test
    void theLinksEndFailsASetUpWithItsReason() {
        Pending<Connection> result = connect();
        rig.signal(PEER_ACCEPTS);
        rig.hci.disconnected(0x0B, 0x08);
        assertThat(failureOf(result)).hasMessageContaining("Connection Timeout");
    }

    @Test
    void anySignallingLeavesTheLinkAnswering() {
        Random random = new Random(11);
        int[] fields = {0x0000, 0x0001, 0x001F, 0x0040, 0x0041, 0x0042, 0x0201, 0x0030};
        rig.encrypted();
        for (int round = 0; round < 1500; round++) {
            int count = random.nextInt(5);
            StringBuilder frame = new StringBuilder(
                    String.format("%02X %02X %02X 00", 1 + random.nextInt(5), 1 + random.nextInt(4), 2 * count));
            random.ints(count, 0, fields.length)
                    .forEach(n -> frame.append(String.format(" %02X %02X", fields[n] & 0xFF, fields[n] >> 8)));
            rig.signal(frame.toString());
        }
        assertThat(rig.signal("08 07 00 00")).containsExactly("09 07 00 00");
    }
}
