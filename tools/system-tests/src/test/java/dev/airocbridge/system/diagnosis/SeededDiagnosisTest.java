package dev.airocbridge.system.diagnosis;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The first seeds of {@code tools/endure diagnose}. */
class SeededDiagnosisTest {
    private static final int SEEDS = 280;

    @Test
    void noVerdictCeilingOrForecastIsWrongAndFewAreUndecided() {
        Examiner result = Examiner.run(0, SEEDS);
        assertThat(result.wrong).isEmpty();
        assertThat(result.total.undecided).isLessThanOrEqualTo((int) (Examiner.MOST_UNDECIDED * SEEDS));
        assertThat(result.scores).hasSize(Plant.values().length);
        result.scores.forEach((plant, score) ->
                assertThat(score.bit).as("%s slowed a run", plant).isPositive());
    }

    /**
     * In duplex: buffers that cost 11%, unequal shares of the air, and a narrow H5 window. Last, an H5 line whose goodput
     * turns on SLIP's escapes.
     */
    @ParameterizedTest
    @ValueSource(longs = {1026, 2040, 1413, 2357})
    void aCloseCaseIsRight(long seed) {
        assertThat(new Examination(seed).errors).isEmpty();
    }
}
