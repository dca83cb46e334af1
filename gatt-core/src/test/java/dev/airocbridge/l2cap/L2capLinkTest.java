package dev.airocbridge.l2cap;

import static dev.airocbridge.att.AttRig.SIGNALLING;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.att.AttMetric;
import dev.airocbridge.att.AttRig;
import dev.airocbridge.att.Heard;
import dev.airocbridge.gap.internal.Link;
import dev.airocbridge.hci.testing.ScriptedPort;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Core Vol 3, Part A: recombination and LE signalling. */
class L2capLinkTest {
    private static final String WHOLE = "02 40 20 08 00 04 00 04 00 1B 03 00 AA";

    private final AttRig rig = AttRig.connected();
    private final List<String> heard = Heard.on(rig);

    @ParameterizedTest
    @ValueSource(
            strings = {
                "02 40 20 03 00 04 00 04  02 40 10 05 00 00 1B 03 00 AA",
                "02 40 20 01 00 04  02 40 10 01 00 00  02 40 10 00 00  02 40 10 06 00 04 00 1B 03 00 AA",
                "02 40 20 00 00  02 40 10 08 00 04 00 04 00 1B 03 00 AA",
                "02 40 20 07 00 04 00 04 00 1B 03 00  02 40 10 01 00 AA"
            })
    void aFrameMayBeSplitAnywhereEvenInItsHeader(String packets) {
        rig.port.receive(packets);
        assertThat(heard).containsExactly("3: AA");
        assertThat(rig.count(AttMetric.FRAMES_DROPPED)).isZero();
    }

    @ParameterizedTest
    @CsvSource({
        "no start, 02 40 10 01 00 AA  02 40 10 01 00 AA",
        "cut short, 02 40 20 07 00 04 00 04 00 1B 03 00",
        "too many bytes, 02 40 20 09 00 04 00 04 00 1B 03 00 BB BB",
        "too long to hold, 02 40 20 05 00 FF FF 04 00 1B  02 40 10 01 00 AA",
        "unknown channel, 02 40 20 05 00 01 00 77 00 1B"
    })
    void aBadFrameIsCountedOnceAndTheNextArrives(String fault, String packets) {
        rig.port.receive(packets + " " + WHOLE);
        assertThat(heard).containsExactly("3: AA");
        assertThat(rig.count(AttMetric.FRAMES_DROPPED)).isEqualTo(1);
    }

    @ParameterizedTest
    @CsvSource({
        "unknown code, 7F 09 00 00, 01 09 02 00 00 00",
        "a length beyond the frame, 06 09 04 00 40, 01 09 02 00 00 00",
        "only a central takes parameter requests, 12 09 08 00 10 00 20 00 00 00 F4 01, 01 09 02 00 00 00",
        "no such channel, 06 09 04 00 44 00 55 00, 01 09 06 00 02 00 44 00 55 00",
        "a fixed channel cannot be closed, 06 09 04 00 04 00 04 00, 01 09 06 00 02 00 04 00 04 00",
        "LE credit channel, 14 09 0A 00 80 00 40 00 17 00 17 00 01 00, 15 09 0A 00 00 00 00 00 00 00 00 00 02 00"
    })
    void whatWeCannotDoIsRefused(String why, String request, String answer) {
        rig.receive(SIGNALLING, request);
        assertThat(rig.sent(SIGNALLING)).containsExactly(answer);
    }

    @Test
    void aLinkEndsWhenItsHandleIsGivenOutAgainOnTheOtherTransport() {
        Link old = rig.l2cap.link();

        rig.port.receive("04 03 0B 00 40 00 06 05 04 03 02 01 01 00");
        assertThat(old.closed()).isCompleted();
    }

    @Test
    void strayResponsesAndIdentifierZeroGetNoAnswer() {
        rig.receive(SIGNALLING, "13 09 02 00 00 00");
        rig.receive(SIGNALLING, "01 09 02 00 00 00");
        rig.receive(SIGNALLING, "7F 00 00 00");
        assertThat(rig.sent(SIGNALLING)).isEmpty();
    }

    @Test
    void aCentralAppliesValidParametersAndRejectsOthers() {
        rig.disconnect();
        rig.connect(ScriptedPort.LE_CONNECTED_AS_CENTRAL);
        rig.receive(SIGNALLING, "12 01 08 00 20 00 10 00 00 00 F4 01");
        assertThat(rig.sent(SIGNALLING)).containsExactly("13 01 02 00 01 00");
        assertThat(rig.port.takeCommands()).isEmpty();
        rig.receive(SIGNALLING, "12 02 08 00 10 00 20 00 00 00 F4 01");
        assertThat(rig.sent(SIGNALLING)).containsExactly("13 02 02 00 00 00");
        assertThat(rig.port.takeCommands())
                .singleElement()
                .asString()
                .startsWith("01 13 20 0E 40 00 10 00 20 00 00 00 F4 01");
    }

    @Test
    void aPeerThatAsksWithoutTakingOurAnswersIsDisconnected() {
        for (int i = 0; i < SduQueue.LIMIT + 10; i++) {
            rig.receive(SIGNALLING, "7F 09 00 00");
        }
        assertThat(rig.l2cap.link().isOpen()).isFalse();
    }

    @ParameterizedTest
    @CsvSource({
        "1100, 1104, 251",
        "1100, 1104, 1000",
        "1100, 1104, 3",
        "1100, 1104, 1021",
        "600, 604, 251",
        "65535, 251, 251",
        "20, 10, 251",
        "20, 30, 251"
    })
    void anEnhancedBearerClosesOnAFrameThatIsTooLongOrNotWhole(int declared, int sent, int fragment) {
        AttRig.Enhanced enhanced = rig.openEnhanced(64);
        byte[] frame = Arrays.copyOf(
                new ByteWriter()
                        .u16(declared)
                        .u16(enhanced.cid)
                        .u16(declared - 2)
                        .toArray(),
                sent);

        for (int at = 0; at < sent; at += fragment) {
            int length = Math.min(fragment, sent - at);
            rig.port.receive(Bytes.hex(new ByteWriter()
                    .u8(2)
                    .u16(at == 0 ? 0x2040 : 0x1040)
                    .u16(length)
                    .bytes(frame, at, length)
                    .toArray()));
        }
        rig.port.receive(WHOLE);

        assertThat(enhanced.bearer.isOpen()).isFalse();
        assertThat(rig.sent(SIGNALLING))
                .singleElement()
                .asString()
                .startsWith("06")
                .endsWith("50 00 40 00");
        assertThat(rig.l2cap.link().warnings().all()).singleElement().asString().contains("above the MPS");
        assertThat(heard).containsExactly("3: AA");
    }
}
