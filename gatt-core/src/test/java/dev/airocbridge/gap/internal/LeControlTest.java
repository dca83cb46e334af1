package dev.airocbridge.gap.internal;

import static dev.airocbridge.gap.internal.ScriptedController.PEER;
import static dev.airocbridge.gap.internal.ScriptedController.failureOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.gap.ConnectionParameters;
import dev.airocbridge.gap.ConnectionTiming;
import dev.airocbridge.gap.DataLength;
import dev.airocbridge.gap.DisconnectedException;
import dev.airocbridge.gap.Phy;
import dev.airocbridge.gap.PhyPair;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.time.Pending;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LeControlTest {
    private static final ConnectionParameters FAST = ConnectionParameters.ofInterval(Duration.ofMillis(15));
    private static final String UPDATE = "2013 40 00 0C 00 0C 00 00 00 F4 01 00 00 18 00";
    private static final String UPDATED = "03 00 40 00 0C 00 00 00 F4 01";
    private static final String SET_2M = "2032 40 00 00 02 02 00 00";

    @AutoClose
    private final GapRig rig = new GapRig(port -> port.complete(0x2003, "23 01 00 00 00 00 00 00"));

    private LeControl link(boolean central) {
        return rig.connected(0x40, central, PEER).le();
    }

    @Test
    void proceduresRunOneAtATimeAndGiveWhatIsInForce() {
        LeControl le = link(true);
        Pending<ConnectionTiming> timing = le.updateParameters(FAST);
        Pending<PhyPair> phy = le.updatePhy(Phy.LE_2M, Phy.LE_2M);
        Pending<DataLength> length = le.updateDataLength(251);
        assertThat(rig.commands()).containsExactly(UPDATE);
        rig.event(0x3E, UPDATED);
        assertThat(timing.await().interval()).hasMillis(15);
        assertThat(rig.commands()).containsExactly(SET_2M);
        rig.event(0x3E, "0C 00 40 00 02 01");
        assertThat(phy.await()).isEqualTo(new PhyPair(Phy.LE_2M, Phy.LE_1M));
        assertThat(rig.commands()).containsExactly("2022 40 00 FB 00 48 08");
        rig.event(0x3E, "07 40 00 B9 00 38 06 1B 00 48 01");
        assertThat(length.await()).isEqualTo(new DataLength(185, 1592, 27, 328));
    }

    @Test
    void whatIsInForceAlreadyIsNotAskedFor() {
        LeControl le = link(true);
        assertThat(le.updateParameters(ConnectionParameters.DEFAULT).await().interval())
                .hasMillis(50);
        assertThat(le.updateDataLength(27).await()).isEqualTo(DataLength.INITIAL);
        assertThat(rig.commands()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"0C 00 40 00 01 01", "0C 1A 40 00 00 00"})
    void thePhyInForceIsAskedForOnceSoThatThePeerCannotChangeIt(String answer) {
        LeControl le = link(true);
        Pending<PhyPair> phy = le.updatePhy(Phy.LE_1M, Phy.LE_1M);
        assertThat(rig.commands()).containsExactly("2032 40 00 00 01 01 00 00");
        rig.event(0x3E, answer);
        assertThat(phy.await()).isEqualTo(PhyPair.INITIAL);

        assertThat(le.updatePhy(Phy.LE_1M, Phy.LE_1M).await()).isEqualTo(PhyPair.INITIAL);
        assertThat(rig.commands()).isEmpty();
    }

    @Test
    void aDataLengthThatDoesNotChangeEndsWithoutAnEvent() {
        assertThat(link(true).updateDataLength(251).await(Duration.ofSeconds(1)))
                .isEqualTo(DataLength.INITIAL);
    }

    /** btvirt claims version 5.0, and no feature. */
    @Test
    void missingFeaturesAreNamedAndNothingIsSent() {
        try (GapRig plain = new GapRig(port -> port.complete(0x2003, "00 00 00 00 00 00 00 00"))) {
            LeControl le = plain.connected(0x40, true, PEER).le();
            assertThatThrownBy(le.updatePhy(Phy.LE_2M, Phy.LE_2M)::await).hasMessageContaining("lacks LE_2M_PHY");
            assertThatThrownBy(le.updateDataLength(251)::await).hasMessageContaining("LENGTH_EXTENSION");
            assertThat(le.updatePhy(Phy.LE_1M, Phy.LE_1M).await()).isEqualTo(PhyPair.INITIAL);
            assertThat(plain.commands()).isEmpty();
        }
    }

    @Test
    void aCodingIsAskedForEvenOnTheCodedPhy() {
        try (GapRig coded = new GapRig(port -> port.complete(0x2003, "21 09 00 00 00 00 00 00"))) {
            LeControl le = coded.connected(0x40, true, PEER).le();
            le.updatePhy(Phy.Coding.S2);
            le.updatePhy(Phy.Coding.S8);
            assertThat(coded.commands()).containsExactly("2032 40 00 00 04 04 01 00");
            coded.event(0x3E, "0C 00 40 00 03 03");
            assertThat(coded.commands()).containsExactly("2032 40 00 00 04 04 02 00");
        }
    }

    @Test
    void aCollisionIsRetriedAndARefusalIsNot() {
        Pending<PhyPair> phy = link(true).updatePhy(Phy.LE_2M, Phy.LE_2M);
        rig.commands();
        rig.event(0x3E, "0C 2A 40 00 00 00");
        rig.clock.sleep(Duration.ofSeconds(1));
        assertThat(rig.commands()).containsExactly(SET_2M);
        rig.event(0x3E, "0C 1A 40 00 00 00");
        assertThat(failureOf(phy)).hasMessageContaining("Unsupported Remote Feature");
    }

    @Test
    void aPeripheralFallsBackToSignalling() {
        LeControl le = link(false);
        List<ConnectionParameters> signalled = new ArrayList<>();
        le.setParameterSignalling(asked -> rig.gap.loop().completed(signalled.add(asked)));
        Pending<ConnectionTiming> timing = le.updateParameters(FAST);
        assertThat(rig.commands()).containsExactly(UPDATE);
        rig.event(0x3E, "03 1A 40 00 00 00 00 00 00 00");
        assertThat(signalled).containsExactly(FAST);
        assertThat(timing).isNotDone();
        rig.event(0x3E, UPDATED);
        assertThat(timing.await().interval()).hasMillis(15);
    }

    @Test
    void aPeersRequestMustBeValidAndPassThePolicy() {
        link(true);
        rig.gap.setParameterPolicy(asked -> asked.latency() == 0);
        rig.event(0x3E, "06 40 00 0C 00 0C 00 00 00 F4 01");
        rig.event(0x3E, "06 40 00 0C 00 0C 00 01 00 F4 01");
        rig.event(0x3E, "06 40 00 0C 00 06 00 00 00 F4 01");
        assertThat(rig.commands()).containsExactly(UPDATE.replace("2013", "2020"), "2021 40 00 3B", "2021 40 00 3B");
    }

    @Test
    void listenersHearOfThePeersChangesOnce() {
        LeControl le = link(false);
        List<Object> heard = new ArrayList<>();
        le.onTimingChange(heard::add);
        le.onPhyChange(heard::add);
        le.onDataLengthChange(heard::add);
        for (String event : List.of(UPDATED, "0C 00 40 00 02 02", "07 40 00 FB 00 48 08 FB 00 48 08")) {
            rig.event(0x3E, event);
            rig.event(0x3E, event);
        }
        assertThat(heard).containsExactly(le.timing(), le.phy(), le.dataLength());
    }

    @Test
    void aSilentProcedureTimesOutAndTheLinksEndFailsTheRest() {
        LeControl le = link(true);
        Pending<ConnectionTiming> timing = le.updateParameters(FAST);
        Pending<Long> features = le.remoteFeatures();
        assertThatThrownBy(timing::await).isInstanceOf(DeadlineException.class);
        rig.disconnected(0x40, 0x22);
        assertThat(failureOf(features)).isInstanceOf(DisconnectedException.class);
    }

    @Test
    void aKeyRequestThatNobodyHearsIsRefused() {
        link(false);
        rig.event(0x3E, "05 40 00" + " 00".repeat(10));
        assertThat(rig.commands()).containsExactly("201B 40 00");
    }
}
