package dev.airocbridge.gap.internal;

import static dev.airocbridge.gap.internal.ScriptedController.PEER;
import static dev.airocbridge.gap.internal.ScriptedController.PEER_WIRE;
import static dev.airocbridge.gap.internal.ScriptedController.failureOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.Phy;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.gap.ScanResult;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.testing.ScriptedPort;
import dev.airocbridge.hci.time.Pending;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The bytes of Core Vol 4, Part E, 7.8.52 to 7.8.66, and what a controller may do that the emulated ones do not. */
class ExtendedCommandsTest {
    /** It has the 2M and Coded PHYs, and two sets of 300 bytes. */
    @AutoClose
    private final GapRig rig = new GapRig(port -> {
        port.complete(0x2003, "3F 19 00 00 00 00 00 00")
                .complete(0x2036, "FC")
                .complete(0x203A, "2C 01")
                .complete(0x203B, "02");
        List.of(0x2035, 0x2037, 0x2038, 0x2039, 0x203C, 0x2041, 0x2042).forEach(opcode -> port.complete(opcode, ""));
        port.complete(0x2030, "40 00 01 01").on(0x2043, parameters -> ScriptedPort.commandStatus(0x2043, 0));
    });

    private final Gap gap = rig.gap;

    private static Advertising.Builder broadcast(int second) {
        return Advertising.builder()
                .mode(Advertising.Mode.BROADCAST)
                .phy(Phy.LE_2M)
                .flags(0)
                .structure(0xFF, new byte[249])
                .structure(0x16, new byte[second]);
    }

    @Test
    void legacyPdusWithARandomAddress() {
        gap.setLocalAddress(Address.parse("C0:00:00:00:00:01/random")).await();
        gap.advertise(Advertising.of("A")).await();
        gap.stopAdvertising().await();
        assertThat(rig.commands())
                .containsExactly(
                        "2005 01 00 00 00 00 C0",
                        "2036 00 13 00 30 00 00 30 00 00 07 01 00 00 00 00 00 00 00 00 7F 01 00 01 00 00",
                        "2035 00 01 00 00 00 00 C0",
                        "2037 00 03 01 06 02 01 06 02 09 41",
                        "2038 00 03 01 00",
                        "2039 01 01 00 00 00 00",
                        "2039 00 01 00 00 00 00",
                        "203C 00");
    }

    @Test
    void dataGoesInFragmentsUpToTheChipsLimit() {
        assertThat(failureOf(settled(gap.advertise(broadcast(48).build()))))
                .hasMessageContaining("at most 300 bytes in a set, not 301");
        gap.advertise(broadcast(47).set(1).radioPower(-3).build()).await();
        assertThat(rig.commands())
                .containsExactly(
                        "203A",
                        "203B",
                        "2036 01 40 00 30 00 00 30 00 00 07 00 00 00 00 00 00 00 00 00 FD 01 00 02 01 00",
                        "2037 01 01 01 FB FA FF" + " 00".repeat(249),
                        "2037 01 02 01 31 30 16" + " 00".repeat(47),
                        "2039 01 01 01 00 00 00");
        assertThat(gap.advertisingPower(1)).hasValue(-4);
    }

    private Pending<Void> settled(Pending<Void> result) {
        rig.port.settle();
        return result;
    }

    @Test
    void twoPhysShareTheInterval() {
        gap.scan(ScanOptions.defaults().withPhys(Set.of(Phy.LE_1M, Phy.LE_CODED)), result -> {})
                .await();
        gap.connect(PEER, ConnectOptions.defaults());
        rig.port.settle();
        assertThat(rig.commands())
                .containsExactly(
                        "2041 00 00 05 01 C0 00 60 00 01 C0 00 60 00",
                        "2042 01 00 00 00 00 00",
                        "2043 00 00 00 " + PEER_WIRE + " 07"
                                + " 60 00 30 00 18 00 28 00 00 00 F4 01 00 00 50 00".repeat(3));
    }

    @Test
    void chainsOfTwoSetsMayInterleaveAndAnAdvertiserMayBeAnonymous() {
        List<ScanResult> heard = new ArrayList<>();
        gap.scan(ScanOptions.defaults(), heard::add).await();
        String header = "0D 01 %s 00 00 " + PEER_WIRE + " 01 02 %s 7F CE 00 00 00 00 00 00 00 00 00 ";
        rig.event(0x3E, header.formatted("20", "01") + "02 03 09");
        rig.event(0x3E, header.formatted("20", "02") + "03 02 09 42");
        rig.event(0x3E, header.formatted("00", "01") + "02 41 41");
        rig.event(0x3E, header.formatted("40", "02") + "02 05 FF");
        rig.event(0x3E, "0D 01 00 00 FF " + PEER_WIRE + " 01 01 FF 7F 7F" + " 00".repeat(10));
        assertThat(heard)
                .extracting(Object::toString)
                .containsExactly(
                        PEER + " \"AA\", -50 dBm, not connectable, extended on 2M",
                        PEER + " \"B\", -50 dBm, not connectable, extended on 2M, truncated",
                        "00:00:00:00:00:00/random, not connectable, extended on 1M");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void onlyTheSetThatWasConnectedToWaitsWhicheverEventComesFirst(boolean terminatedFirst) {
        gap.advertise(Advertising.of("A")).await();
        gap.advertise(Advertising.builder().set(1).build()).await();
        rig.commands();
        if (!terminatedFirst) {
            rig.connected(0x40, false, PEER);
        }
        rig.event(0x3E, "12 00 01 40 00 00");
        if (terminatedFirst) {
            rig.connected(0x40, false, PEER);
        }
        assertThat(rig.opcodes()).doesNotContain("2039");
        assertThat(gap.advertisingPower(0)).isPresent();
        rig.disconnected(0x40, 0x13);
        assertThat(rig.commands()).containsExactly("2039 01 01 01 00 00 00");
    }
}
