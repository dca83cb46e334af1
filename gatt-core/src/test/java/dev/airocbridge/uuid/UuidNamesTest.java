package dev.airocbridge.uuid;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class UuidNamesTest {
    @Test
    void aStandardUuidHasItsNameInEitherForm() {
        assertThat(UuidNames.of(Uuid.of16(0x180F))).contains("Battery");
        assertThat(UuidNames.describe(Uuid.parse("00002A19-0000-1000-8000-00805F9B34FB")))
                .isEqualTo("2a19 (Battery Level)");
    }

    @Test
    void aVendorsUuidHasNone() {
        String text = "00002a19-0000-1000-8000-00805f9b34fc";
        assertThat(UuidNames.of(Uuid.parse(text))).isEmpty();
        assertThat(UuidNames.describe(Uuid.parse(text))).isEqualTo(text);
    }
}
