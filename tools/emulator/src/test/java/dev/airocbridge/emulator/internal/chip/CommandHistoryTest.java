package dev.airocbridge.emulator.internal.chip;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CommandHistoryTest {
    @ParameterizedTest
    @CsvSource({"0, 0", "65, 0", "20000, 0", "20001, 1", "65536, 45536"})
    void theLastTwentyThousandStayInOrder(int heard, int oldest) {
        CommandHistory history = new CommandHistory();
        IntStream.range(0, heard).forEach(history::add);
        assertThat(history.opcodes())
                .isEqualTo(IntStream.range(oldest, heard).boxed().toList());
    }
}
