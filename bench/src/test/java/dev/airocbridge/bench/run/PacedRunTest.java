package dev.airocbridge.bench.run;

import static dev.airocbridge.bench.run.ScriptedPeer.NO_FAULTS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.airocbridge.bench.model.Mode;
import dev.airocbridge.bench.model.Settings;
import dev.airocbridge.bench.protocol.Rate;
import dev.airocbridge.bench.protocol.Selection;
import dev.airocbridge.bench.report.Baseline;
import dev.airocbridge.bench.report.Criteria;
import dev.airocbridge.bench.report.JsonReport;
import dev.airocbridge.bench.result.Cause;
import dev.airocbridge.bench.result.Jitter;
import dev.airocbridge.bench.result.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PacedRunTest {
    private final Bench bench = new Bench();

    @AfterEach
    void close() {
        bench.close();
    }

    private Run run(String rate, Settings settings) {
        Plan plan = Bench.BRIEF.withSelection(new Selection(null, false, false, Rate.parse(rate)));
        return Bench.run(bench.benchmark(plan), settings);
    }

    @Test
    void valuesWaitUpToOneIntervalAndTheRateIsTheLimit() {
        Run run = run("97", Bench.AT_50_MS.withSize(20));
        assertEquals(97 * 20 * 8 / 1e3, run.goodputKbps(), 0.3);
        assertEquals(Cause.RATE, run.limitedBy());
        assertFalse(run.isSpoiled());
        Jitter jitter = run.weakest().jitter();
        assertEquals(50 / Math.sqrt(12), jitter.deviationMs(), 1.5); // of a wait that is uniform over the interval
        assertEquals(48, jitter.rangeMs(), 3);
    }

    @Test
    void aSlowRateIsNoSilence() {
        Run run = run("0.4", Settings.DEFAULT.withMode(Mode.INDICATE));
        assertEquals(0.4 * 244 * 8 / 1e3, run.goodputKbps(), 0.01);
        assertFalse(run.weakest().load().gaps().endedInSilence());
        assertEquals(NO_FAULTS, run.tally().faults());
    }

    @Test
    void aRateBeyondTheLinkNamesTheRealLimit() {
        Run run = run("2000kbps", Bench.AT_50_MS);
        assertEquals(Cause.AIR, run.limitedBy());
        assertTrue(run.weakest().diagnosis().reason().startsWith("The link fell behind the 2000.0 kbps asked for."));
    }

    @Test
    void anUnpacedRunIsNotComparedWithAPacedBaseline(@TempDir Path folder) throws IOException {
        Benchmark paced =
                bench.benchmark(Bench.BRIEF.withSelection(new Selection(null, false, false, Rate.parse("5"))));
        Bench.run(paced, Settings.DEFAULT);
        Path file = Files.writeString(
                folder.resolve("paced.json"), JsonReport.of(paced.report()).toString());
        Criteria criteria = new Criteria(0, Baseline.read(file, 0.05));
        assertEquals(List.of(), criteria.judge(paced.report()).failures());
        Benchmark flat = bench.benchmark(Bench.BRIEF);
        Bench.run(flat, Settings.DEFAULT);
        assertTrue(criteria.judge(flat.report()).failures().toString().contains("has no run with its settings"));
    }

    @Test
    void badRatesAreRefused() {
        for (String bad : List.of("", "0", "-1", "NaN", "fast", "kbps", "1e9", "200000")) {
            assertThrows(IllegalArgumentException.class, () -> Rate.parse(bad), bad);
        }
    }
}
