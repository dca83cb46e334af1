package dev.airocbridge.bench.run;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.airocbridge.bench.result.Run;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.host.HostOptions;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class LostLinksTest {
    @ParameterizedTest
    @EnumSource(TransportKind.class)
    void theRadiosLimitIsReachedWhenAThirdOfTheLinksFailToEstablish(TransportKind transport) {
        List<String> retries = new ArrayList<>();
        Observer observer = new Observer() {
            @Override
            public void waiting(String what) {
                if (what.contains("failed to establish")) {
                    retries.add(what);
                }
            }
        };
        for (int seed = 0; retries.size() < 3; seed++) {
            assertTrue(seed < 30, "too few links were lost: " + retries);
            try (Bench bench = new Bench(BoardOptions.builder().seed(seed), transport, HostOptions.defaults())) {
                bench.centralBoard.faults().failLinks(1.0 / 3);
                bench.peripheralBoard.faults().failLinks(1.0 / 3);

                Run run = Bench.run(bench.benchmark(Bench.BRIEF, observer), Bench.AT_50_MS);

                assertTrue(run.goodputKbps() >= 0.95 * 1366.4, "seed " + seed + ": " + run.goodputKbps());
                assertEquals(run.tally().sent(), run.tally().received());
                assertFalse(run.hasFaults());
            }
        }
    }

    @Test
    void eachRetryIsToldAsItHappens() {
        try (Bench bench = new Bench(BoardOptions.builder(), TransportKind.H4, HostOptions.defaults())) {
            List<Long> times = new ArrayList<>();
            Observer observer = new Observer() {
                @Override
                public void waiting(String what) {
                    if (what.contains("failed to establish")) {
                        times.add(bench.clock.nanoTime());
                    }
                }
            };
            bench.centralBoard.faults().failNextLinks(2);

            Bench.run(bench.benchmark(Bench.BRIEF, observer), Bench.AT_50_MS);

            assertEquals(2, times.size());
            assertTrue(times.get(0) < times.get(1), "both were told at the end");
        }
    }
}
