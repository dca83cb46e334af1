package dev.airocbridge.system.diagnosis;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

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
}
