package dev.airocbridge.security.internal.smp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.hci.util.Bytes;
import java.util.Arrays;
import java.util.Set;
import org.junit.jupiter.api.Test;

class SmpOpcodeTest {
    /** Pairing Request, Response and Failed, and Security Request. */
    private static final Set<Integer> PUBLIC = Set.of(0x01, 0x02, 0x05, 0x0B);

    private static String described(int code, int length, int fill) {
        byte[] pdu = new byte[1 + length];
        Arrays.fill(pdu, (byte) fill);
        pdu[0] = (byte) code;
        return SmpOpcode.describe(pdu);
    }

    @Test
    void theLogHasNoKeyNonceOrConfirmValueOfAnyCommand() {
        for (int code = 0; code <= 0xFF; code++) {
            for (int length = PUBLIC.contains(code) ? 7 : 0; length <= 65; length++) {
                assertThat(described(code, length, 0x5A)).isEqualTo(described(code, length, 0xC3));
            }
        }
    }

    @Test
    void theLogHasTheFeaturesAndTheReason() {
        assertThat(SmpOpcode.describe(Bytes.parseHex("01 03 00 09 10 07 07")))
                .isEqualTo("PAIRING_REQUEST 03 00 09 10 07 07");
        assertThat(SmpOpcode.describe(Bytes.parseHex("05 04"))).isEqualTo("PAIRING_FAILED 04");
        assertThat(SmpOpcode.describe(new byte[0])).contains("unknown");
    }
}
