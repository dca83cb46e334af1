package dev.airocbridge.hci.transport;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.util.Bytes;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class H4TransportTest {
    private static final String RESET_COMPLETE = "04 0E 04 01 03 0C 00";
    private static final String NOTIFICATION = "02 40 20 0C 00 08 00 04 00 1B 03 00 AA BB CC DD EE";

    private final PacketRig rig = new PacketRig();
    private final H4Transport h4 = new H4Transport(rig, rig, rig.counters);

    private int decode(String hex) {
        byte[] bytes = Bytes.parseHex(hex);
        return h4.decode(bytes, 0, bytes.length, 0);
    }

    @Test
    void everySplitGivesTheSamePackets() {
        List<String> packets = List.of(RESET_COMPLETE, NOTIFICATION, "04 57 00", "02 40 10 00 00", RESET_COMPLETE);
        byte[] stream = Bytes.parseHex(String.join(" ", packets));
        h4.setStrict(true);
        for (int first = 0; first <= stream.length; first++) {
            for (int second = first; second <= stream.length; second++) {
                h4.decode(stream, 0, first, 0);
                h4.decode(stream, first, second, 0);
                h4.decode(stream, second, stream.length, 0);
                assertThat(rig.received).isEqualTo(packets);
                rig.received.clear();
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"FF", "00", "04", "FF 00", "01"})
    void junkBeforeAnEventIsSkippedAndCounted(String junk) {
        h4.setStrict(true);
        decode(junk + " " + RESET_COMPLETE);
        assertThat(rig.received).containsExactly(RESET_COMPLETE);
        assertThat(rig.counters.get(HciMetric.JUNK_BYTES)).isEqualTo(Bytes.parseHex(junk).length);
        assertThat(rig.faults).isEmpty();
    }

    @Test
    void aHalfBuiltPacketCanBeCleared() {
        decode("04 0E");
        h4.discardPartial();
        decode(RESET_COMPLETE);
        assertThat(rig.received).containsExactly(RESET_COMPLETE);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3, 4, 5, 9, 16})
    void aByteLostFromAStreamIsReportedOnce(int lost) {
        h4.setStrict(true);
        decode(NOTIFICATION.substring(0, 3 * lost)
                + (NOTIFICATION + " ").substring(3 * lost + 3)
                + (NOTIFICATION + " ").repeat(200));
        assertThat(rig.faults).singleElement().matches(fault -> fault.kind() == Kind.FRAMING_LOST);
        assertThat(rig.counters.get(HciMetric.FRAMING_LOSSES)).isEqualTo(1);
    }

    @Test
    void aByteLostFromTheLastPacketDoesNotStall() {
        h4.setStrict(true);
        decode(NOTIFICATION.substring(0, NOTIFICATION.length() - 3));
        for (int i = 0; i < 10; i++) {
            h4.onSilence();
        }
        assertThat(rig.faults).singleElement().asString().contains("stopped short");
    }

    @Test
    void aFullRingStopsDecodingAndLosesNothing() {
        rig.full = true;
        assertThat(decode(RESET_COMPLETE)).isZero();
        rig.full = false;
        assertThat(decode(RESET_COMPLETE)).isEqualTo(7);
        assertThat(rig.received).containsExactly(RESET_COMPLETE);
    }

    @Test
    void waitingPacketsLeaveInOneWrite() {
        rig.toSend.addAll(List.of("01 03 0C 00", NOTIFICATION));
        byte[] buffer = new byte[4096];
        assertThat(Bytes.hex(buffer, 0, h4.gather(buffer, 0))).isEqualTo("01 03 0C 00 " + NOTIFICATION);
    }
}
