package dev.airocbridge.hci.airoc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.hci.airoc.internal.DefaultAddresses;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.LocalVersion;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ChipTest {
    @ParameterizedTest
    @ValueSource(ints = {0x0009, 0x000F, 0x0131})
    void eachOfTheThreeManufacturersCounts(int manufacturer) {
        assertThat(Chip.withSubversion(manufacturer, 0x6119)).map(Chip::name).containsExactly("CYW43455");
    }

    @Test
    void anotherVendorsSubversionMeansNothing() {
        assertThat(Chip.withSubversion(0x0059, 0x6119)).isEmpty();
    }

    @Test
    void theNameOrAddressSettlesASharedSubversion() {
        assertThat(Chip.candidates(0x0131, 0x220C, "", null)).map(Chip::name).containsExactly("CYW20819", "CYW20820");
        assertThat(Chip.candidates(0x0131, 0x220C, "CYW20820A1", null).get(0).name())
                .isEqualTo("CYW20820");
        assertThat(Chip.candidates(0x0131, 0x220C, "", Address.parse("20820A112345"))
                        .get(0)
                        .name())
                .isEqualTo("CYW20820");
    }

    @ParameterizedTest
    @CsvSource({"20819,CYW20819", "cyw20819a1,CYW20819", "CYW55572,CYW5557x", "cyw5557x,CYW5557x", "BCM4345C0,CYW43455"
    })
    void knowsAChipAsPeopleNameIt(String typed, String name) {
        assertThat(Chip.table().stream().filter(chip -> chip.isCalled(typed)))
                .map(Chip::name)
                .containsExactly(name);
    }

    @ParameterizedTest
    @CsvSource({
        "00:00:00:00:00:00,is unset",
        "FF:FF:FF:FF:FF:FF,is unset",
        "43:45:C0:00:1F:AC,chip's default",
        "AA:AA:AA:AA:AA:AA,chip's default",
        "20:81:9A:1F:00:01,SDK default"
    })
    void warnsOfDefaultAddresses(String address, String warning) {
        assertThat(DefaultAddresses.warning(new LocalVersion(9, 0, 9, 0x0131, 0x220C), Address.parse(address))
                        .orElseThrow())
                .contains(warning);
    }

    @Test
    void anAssignedAddressGetsNoWarning() {
        assertThat(DefaultAddresses.warning(
                        new LocalVersion(9, 0, 9, 0x0131, 0x220C), Address.parse("00:A0:50:12:34:56")))
                .isEmpty();
    }
}
