package dev.airocbridge.security.internal.smp;

import static dev.airocbridge.security.IoCapability.KEYBOARD_DISPLAY;
import static dev.airocbridge.security.IoCapability.NO_INPUT_NO_OUTPUT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.security.IoCapability;
import dev.airocbridge.security.SecurityLevel;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Core Vol 3, Part H, tables 2.6 to 2.8. */
class PairingMethodTest {
    /**
     * A row for each responder and a column for each initiator, in the order of their codes. A cell is legacy pairing,
     * then Secure Connections: Just Works, Numeric comparison, Initiator shows, Responder shows, Both type.
     */
    private static final String[] TABLE = {
        "JJ JJ RR JJ RR", // DisplayOnly
        "JJ JN RR JJ RN", // DisplayYesNo
        "II II BB JJ II", // KeyboardOnly
        "JJ JJ JJ JJ JJ", // NoInputNoOutput
        "II IN RR JJ IN", // KeyboardDisplay
    };

    static List<Arguments> cells() {
        List<Arguments> cells = new ArrayList<>();
        for (IoCapability responder : IoCapability.values()) {
            for (IoCapability initiator : IoCapability.values()) {
                String cell = TABLE[responder.code()].split(" ")[initiator.code()];
                cells.add(Arguments.of(initiator, responder, false, cell.charAt(0)));
                cells.add(Arguments.of(initiator, responder, true, cell.charAt(1)));
            }
        }
        return cells;
    }

    @ParameterizedTest(name = "{0} with {1}, Secure Connections {2}: {3}")
    @MethodSource("cells")
    void eachCellPairsAsTheTableSays(IoCapability initiator, IoCapability responder, boolean sc, char method) {
        SmpRig rig = new SmpRig().users(initiator, responder);
        rig.peripheral.options = rig.peripheral.options.withSecureConnections(sc);
        SecurityLevel expected = new SecurityLevel(true, method != 'J', sc, 16);

        assertThat(rig.connect().encrypt()).isEqualTo(expected);

        assertThat(rig.peripheral.security.level()).isEqualTo(expected);
        assertThat(rig.central.user.did + " " + rig.peripheral.user.did)
                .isEqualTo(
                        switch (method) {
                            case 'N' -> "[compares] [compares]";
                            case 'I' -> "[shows] [types]";
                            case 'R' -> "[types] [shows]";
                            case 'B' -> "[types] [types]";
                            default -> "[] []";
                        });
        assertThat(rig.connect().encrypt()).isEqualTo(expected);
        assertThat(rig.central.sent).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "false, false, false, JUST_WORKS", "true, false, false, JUST_WORKS",
        "false, true, false, JUST_WORKS", "true, true, false, OUT_OF_BAND",
        "false, false, true, JUST_WORKS", "true, false, true, OUT_OF_BAND",
        "false, true, true, OUT_OF_BAND", "true, true, true, OUT_OF_BAND"
    })
    void legacyNeedsBothOobFlagsAndSecureConnectionsOne(boolean a, boolean b, boolean sc, PairingMethod method) {
        assertThat(PairingMethod.choose(features(NO_INPUT_NO_OUTPUT, a, 0), features(NO_INPUT_NO_OUTPUT, b, 0), sc))
                .isEqualTo(method);
    }

    @Test
    void capabilitiesCountOnlyIfOneSideAsksForMitmProtection() {
        PairingFeatures content = features(KEYBOARD_DISPLAY, false, 0);
        PairingFeatures asking = features(KEYBOARD_DISPLAY, false, PairingFeatures.MITM);
        assertThat(PairingMethod.choose(content, content, true)).isEqualTo(PairingMethod.JUST_WORKS);
        assertThat(PairingMethod.choose(content, asking, true)).isEqualTo(PairingMethod.NUMERIC_COMPARISON);
        assertThat(PairingMethod.choose(asking, content, true)).isEqualTo(PairingMethod.NUMERIC_COMPARISON);
    }

    private static PairingFeatures features(IoCapability io, boolean oob, int authReq) {
        return new PairingFeatures(io, oob, authReq, 16, 0, 0);
    }
}
