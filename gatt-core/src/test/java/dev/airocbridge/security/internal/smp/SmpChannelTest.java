package dev.airocbridge.security.internal.smp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.testing.ScriptedPort;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.host.HostOptions;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.BondStore;
import dev.airocbridge.security.Key;
import dev.airocbridge.security.PairingException;
import dev.airocbridge.security.SecurityFailure;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.SecurityOptions;
import java.time.Duration;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What passes between the Security Manager and a controller, byte by byte. */
class SmpChannelTest {
    private static final String LTK = "00 11 22 33 44 55 66 77 88 99 AA BB CC DD EE FF";
    private static final String RAND_AND_EDIV = "01 02 03 04 05 06 07 08 34 12";

    private final ScriptedPort port = new ScriptedPort()
            .on(0x2019, parameters -> ScriptedPort.commandStatus(0x2019, 0))
            .on(0x0406, parameters -> ScriptedPort.commandStatus(0x0406, 0) + " 04 05 04 00 40 00 16")
            .complete(0x201A, "40 00")
            .complete(0x201B, "40 00");
    private final BondStore store = BondStore.inMemory();

    @AutoClose
    private final BleHost host = BleHost.open(
            ControllerOptions.of(port),
            HostOptions.defaults().withSecurity(SecurityOptions.defaults().withBondStore(store)));

    /** Connects once to learn the peer's address, stores a legacy bond with it, and connects again. */
    private Connection bonded(String connectionEvent) {
        port.receive(connectionEvent);
        Bond.LongTermKey ltk = new Bond.LongTermKey(Key.fromWire(Bytes.parseHex(LTK)), 0x1234, 0x0807060504030201L);
        store.save(
                Bond.between(host.identityAddress(), host.connections().get(0).peerAddress())
                        .withLe(new Bond.LeKeys(SecurityLevel.ENCRYPTED.withKeySize(16), ltk, ltk, null, null, null)));
        port.receive(ScriptedPort.LINK_TIMED_OUT);
        port.receive(connectionEvent);
        port.takeCommands();
        return host.connections().get(0);
    }

    @Test
    void aPairingRequestThatOvertakesItsConnectionEventIsAnswered() {
        port.queue("02 40 20 0B 00 07 00 06 00 01 03 00 01 10 07 07");
        port.timebase().sleep(Duration.ofMillis(5));
        port.receive(ScriptedPort.LE_CONNECTED_AS_PERIPHERAL);
        assertThat(port.takeAcl()).singleElement().asString().endsWith("07 00 06 00 02 03 00 09 10 07 07");
    }

    @Test
    void aMissingKeyIsALostBondAndStartsNoPairing() {
        Pending<SecurityLevel> result =
                bonded(ScriptedPort.LE_CONNECTED_AS_CENTRAL).secure(SecurityLevel.ENCRYPTED);
        port.settle();
        assertThat(port.takeCommands()).singleElement().asString().endsWith("40 00 " + RAND_AND_EDIV + " " + LTK);
        port.receive("04 08 04 06 40 00 00");
        assertThat(result).isDone();
        assertThatThrownBy(result::await)
                .isInstanceOfSatisfying(
                        PairingException.class, e -> assertThat(e.reason()).isEqualTo(SecurityFailure.BOND_LOST));
        assertThat(port.takeAcl()).isEmpty();
        assertThat(store.bonds()).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"04 08 04 00 40 00 01", "04 59 05 00 40 00 01 10", "04 30 03 00 40 00"})
    void aLinkIsEncryptedOnlyWithTheKeyThatWasAskedForByName(String encrypted) {
        Connection link = bonded(ScriptedPort.LE_CONNECTED_AS_PERIPHERAL);
        port.receive("04 3E 0D 05 40 00 01 02 03 04 05 06 07 08 35 12");
        assertThat(port.takeCommands()).singleElement().asString().doesNotContain(LTK);
        port.receive(encrypted);
        assertThat(link.securityLevel()).isEqualTo(SecurityLevel.NONE);

        port.receive("04 3E 0D 05 40 00 " + RAND_AND_EDIV);
        assertThat(port.takeCommands()).singleElement().asString().endsWith("40 00 " + LTK);
        port.receive(encrypted);
        assertThat(link.isBonded()).isTrue();
    }

    @Test
    void aControllerThatGoesIsNotReportedAsAFailedPairing() {
        Connection link = bonded(ScriptedPort.LE_CONNECTED_AS_CENTRAL);
        Pending<SecurityLevel> encrypting = link.secure(SecurityLevel.ENCRYPTED);
        Pending<SecurityLevel> waiting = link.pair();
        port.settle();
        host.controller().close();
        assertThatThrownBy(encrypting::await).isInstanceOf(ControllerException.class);
        assertThatThrownBy(waiting::await).isInstanceOf(ControllerException.class);
        assertThatThrownBy(link.pair()::await).isInstanceOf(ControllerException.class);
    }
}
