package dev.airocbridge.hci.airoc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.testing.ScriptedPort;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IdentityTest {
    private final ScriptedPort port = new ScriptedPort();

    private Identity identify() {
        return Identity.read(Controller.open(ControllerOptions.of(port)));
    }

    @Test
    void readsTheReplyOfARealCyw20719() {
        port.on(0x1001, parameters -> "04 0E 0C 01 01 10 00 09 00 10 09 31 01 0E 42");
        Identity chip = identify();
        assertThat(chip.toString()).isEqualTo("CYW20719 002.002.014.0000");
        assertThat(chip.coreVersion()).isEqualTo("5.0");
        assertThat(chip.isDownloadMode()).isFalse();
    }

    @ParameterizedTest
    @CsvSource({"0F 00,Broadcom,CYW43455", "31 01,Cypress,CYW43455", "09 00,Infineon,CYW43455", "59 00,Nordic,unknown"})
    void theSubversionCountsUnderAllThreeManufacturersOnly(String id, String maker, String name) {
        port.complete(0x1001, "09 BB 00 09 " + id + " 19 61");
        Identity chip = identify();
        assertThat(chip.manufacturerName()).isEqualTo(maker);
        assertThat(chip.chipName()).isEqualTo(name);
        assertThat(port.takeCommands().contains("01 79 FC 00")).isEqualTo(!name.equals("unknown"));
    }

    @Test
    void theNameDecidesBetweenChipsWithOneSubversionAndStaysText() {
        port.complete(0x1009, "01 02 03 04 05 06").complete(0x0C14, "32 30 38 32 30 1B 5B 32 4A 00 41");
        Identity chip = identify();
        assertThat(chip.chipName()).isEqualTo("CYW20820");
        assertThat(chip.localName()).contains("20820\\x1B[2J");
    }

    @Test
    void startUpWarnsOfADefaultAddress() {
        port.complete(0x1009, "AC 1F 00 C0 45 43");
        assertThat(Controller.open(ControllerOptions.of(port)).warnings())
                .singleElement()
                .asString()
                .contains("43:45:C0:00:1F:AC is the chip's default");
    }
}
