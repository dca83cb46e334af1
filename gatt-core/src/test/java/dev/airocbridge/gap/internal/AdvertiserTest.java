package dev.airocbridge.gap.internal;

import static dev.airocbridge.gap.internal.ScriptedController.OTHER;
import static dev.airocbridge.gap.internal.ScriptedController.PEER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.Advertising.Resume;
import dev.airocbridge.gap.Role;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.HciException;
import dev.airocbridge.hci.testing.ScriptedPort;
import dev.airocbridge.hci.time.Pending;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class AdvertiserTest {
    private static final Address RANDOM = Address.parse("C0:00:00:00:00:01/random");

    @AutoClose
    private final GapRig rig = new GapRig();

    private final Gap gap = rig.gap;

    private void advertise(Resume resume) {
        gap.advertise(Advertising.builder().resume(resume).build()).await();
        rig.commands();
    }

    @Test
    void setsParametersAndDataAndThenEnables() {
        gap.advertise(Advertising.of("A")).await();
        assertThat(rig.commands())
                .containsExactly(
                        "2006 30 00 30 00 00 00 00 00 00 00 00 00 00 07 00",
                        "2008 06 02 01 06 02 09 41" + " 00".repeat(25),
                        "2009 00" + " 00".repeat(31),
                        "200A 01");
        assertThat(gap.isAdvertising()).isTrue();
        gap.stopAdvertising().await();
        assertThat(rig.commands()).containsExactly("200A 00");
    }

    @Test
    void newDataNeedsNoPauseButNewParametersDo() {
        advertise(Resume.NEVER);
        gap.advertise(Advertising.of("B")).await();
        assertThat(rig.opcodes()).containsExactly("2008");
        gap.advertise(Advertising.builder().name("B").directedAt(OTHER).build()).await();
        assertThat(rig.commands())
                .containsExactly("200A 00", "2006 30 00 30 00 04 00 01 07 05 04 03 02 C1 07 00", "200A 01");
    }

    @Test
    void byDefaultItResumesWhenTheCentralHasGone() {
        advertise(Resume.AFTER_DISCONNECT);
        assertThat(rig.connected(0x40, false, PEER).role()).isEqualTo(Role.PERIPHERAL);
        assertThat(rig.commands()).isEmpty();
        assertThat(gap.isAdvertising()).isFalse();
        rig.disconnected(0x40, 0x13);
        assertThat(rig.commands()).containsExactly("200A 01");
    }

    @Test
    void neverMeansOneConnection() {
        advertise(Resume.NEVER);
        rig.connected(0x40, false, PEER);
        rig.disconnected(0x40, 0x13);
        assertThat(rig.commands()).isEmpty();
    }

    @Test
    void alwaysGoesOnUntilTheControllerIsFullAndAgainWhenALinkEnds() {
        advertise(Resume.ALWAYS);
        rig.connected(0x40, false, PEER);
        assertThat(rig.commands()).containsExactly("200A 01");
        rig.port.once(0x200A, ScriptedPort.commandComplete(0x200A, "09"));
        rig.connected(0x41, false, OTHER);
        assertThat(rig.commands()).containsExactly("200A 01");
        assertThat(gap.isAdvertising()).isFalse();
        rig.disconnected(0x40, 0x08);
        assertThat(gap.isAdvertising()).isTrue();
    }

    @Test
    void aRefusalFailsTheCallAndIsNotRepeated() {
        rig.port.once(0x2006, ScriptedPort.commandComplete(0x2006, "12"));
        assertThatThrownBy(gap.advertise(Advertising.of("A"))::await)
                .isInstanceOf(HciException.class)
                .hasMessageContaining("Invalid HCI Command Parameters");
        assertThat(rig.opcodes()).containsExactly("2006");
    }

    @Test
    void aNewAddressPausesAdvertising() {
        advertise(Resume.NEVER);
        gap.setLocalAddress(RANDOM).await();
        assertThat(rig.commands())
                .containsExactly(
                        "200A 00",
                        "2005 01 00 00 00 00 C0",
                        "2006 30 00 30 00 00 01 00 00 00 00 00 00 00 07 00",
                        "200A 01");
        assertThat(rig.connected(0x40, false, PEER).localAddress()).isEqualTo(RANDOM);
    }

    @Test
    void aConnectionThatTrailsAChangeOfAddressKeepsTheAddressThatWasAdvertised() {
        Address before = gap.localAddress();
        advertise(Resume.AFTER_DISCONNECT);
        rig.port.once(0x2005, ScriptedPort.commandComplete(0x2005, "00 ") + ScriptedPort.LE_CONNECTED_AS_PERIPHERAL);
        gap.setLocalAddress(RANDOM).await();
        assertThat(rig.commands()).doesNotContain("200A 01");
        assertThat(rig.links.get(0).localAddress()).isEqualTo(before);
    }

    @Test
    void listeningFiltersByTheAcceptListAndStopsWithTheLastPeer() {
        gap.listen(PEER, Advertising.of("A")).await();
        assertThat(rig.commands())
                .startsWith("2011 00 06 05 04 03 02 01", "2006 30 00 30 00 00 00 00 00 00 00 00 00 00 07 03");
        gap.listen(OTHER, Advertising.of("A")).await();
        assertThat(rig.commands()).containsExactly("200A 00", "2011 01 07 05 04 03 02 C1", "200A 01");
        gap.stopListening(PEER).await();
        assertThat(rig.commands()).containsExactly("200A 00", "2012 00 06 05 04 03 02 01", "200A 01");
        gap.stopListening(OTHER).await();
        assertThat(rig.commands()).containsExactly("200A 00", "2012 01 07 05 04 03 02 C1");
        assertThat(gap.acceptList()).isEmpty();
    }

    @Test
    void aFullAcceptListFailsTheAdditionOnly() {
        gap.addToAcceptList(PEER).await();
        rig.port.once(0x2011, ScriptedPort.commandComplete(0x2011, "07"));
        assertThatThrownBy(gap.addToAcceptList(OTHER)::await).hasMessageContaining("Memory Capacity Exceeded");
        assertThat(gap.acceptList()).containsExactly(PEER);
        gap.clearAcceptList().await();
        assertThat(rig.commands()).endsWith("2012 00 06 05 04 03 02 01");
    }

    @Test
    void aRestartClosesLinksAndRestoresAddressListAdvertisingAndScan() {
        gap.setLocalAddress(RANDOM).await();
        gap.listen(PEER, Advertising.of("A")).await();
        gap.scan(ScanOptions.defaults(), result -> {}).await();
        Link link = rig.connected(0x40, false, PEER);
        assertThat(rig.restart())
                .startsWith("2005 01 00 00 00 00 C0")
                .containsSubsequence("2011 00 06 05 04 03 02 01", "200A 01")
                .contains("200C 01 00", "2008 06 02 01 06 02 09 41" + " 00".repeat(25));
        assertThat(link.closed().await().cause()).isInstanceOf(ControllerException.class);
        assertThat(gap.links()).isEmpty();
    }

    @Test
    void whileTheControllerIsGoneStartingFailsAndStoppingSticks() {
        advertise(Resume.ALWAYS);
        List<Pending<?>> calls = new ArrayList<>();
        rig.clock.schedule(Duration.ofMillis(100), () -> {
            calls.add(gap.scan(ScanOptions.defaults(), result -> {}));
            calls.add(gap.stopAdvertising());
        });
        rig.clock.schedule(Duration.ofSeconds(1), () -> rig.port.setUnplugged(false));
        rig.port.setUnplugged(true);
        rig.clock.sleep(Duration.ofSeconds(3));
        assertThat(ScriptedController.failureOf(calls.get(0))).isInstanceOf(ControllerException.class);
        assertThat(calls.get(1)).isCompleted();
        assertThat(rig.opcodes()).contains("0C03").doesNotContain("200A", "200C");
    }
}
