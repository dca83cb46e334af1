package dev.airocbridge.cli.common;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TerminalTest {
    @ParameterizedTest
    @CsvSource({
        "100, 132, 100",
        ", 132, 132",
        ", 0, 80",
        "wide, 0, 80",
        "0, 90, 90",
        "-5, 0, 80",
        "99999999999, 0, 80",
        "3, 0, 40"
    })
    void theWidthComesFromColumnsOrTheTerminalOrIsEighty(String columns, int terminal, int width) {
        assertThat(Terminal.choose(columns, () -> terminal)).isEqualTo(width);
    }
}
