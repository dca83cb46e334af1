package dev.airocbridge.hci.spec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CommandTest {
    @ParameterizedTest
    @ValueSource(strings = {"01 A0 ff", "01:a0:FF", "0x01a0ff", "0x01, 0xA0, 0xFF"})
    void parametersMayBeGivenInHex(String hex) {
        assertThat(Command.of(0xFC99, hex).toH4()).containsExactly(0x01, 0x99, 0xFC, 3, 0x01, 0xA0, 0xFF);
    }

    @Test
    void emptyHexIsNoParametersAndBadHexIsNamed() {
        assertThat(Command.of(Opcode.RESET, "").toH4()).containsExactly(0x01, 0x03, 0x0C, 0);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Command.of(0xFC99, "01 zz"))
                .withMessageContaining("'zz'");
        assertThatIllegalArgumentException().isThrownBy(() -> Command.of(0xFC99, "00".repeat(256)));
    }

    @Test
    void theTableSaysWhichCommandsChangeNothingAndWhichLeadToLinks() {
        assertThat(Arrays.stream(Opcode.values()).filter(opcode -> opcode.name().contains("READ_")))
                .isNotEmpty()
                .allMatch(Opcode::isReadOnly);
        assertThat(Arrays.stream(Opcode.values()).filter(opcode -> opcode.name().matches(".*(WRITE|SET)_.*")))
                .isNotEmpty()
                .noneMatch(Opcode::isReadOnly);
        assertThat(Arrays.stream(Opcode.values()).filter(Opcode::canLeadToLink))
                .contains(
                        Opcode.CREATE_CONNECTION,
                        Opcode.WRITE_SCAN_ENABLE,
                        Opcode.LE_CREATE_CONNECTION,
                        Opcode.LE_SET_ADVERTISING_ENABLE)
                .doesNotContain(Opcode.LE_CREATE_CONNECTION_CANCEL);
    }
}
