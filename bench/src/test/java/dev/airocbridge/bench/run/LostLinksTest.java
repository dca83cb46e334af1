package dev.airocbridge.bench.run;

import dev.airocbridge.hci.controller.TransportKind;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.airocbridge.bench.result.Run;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.gap.DisconnectReason;
import dev.airocbridge.host.Connection;
import dev.airocbridge.host.HostOptions;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class LostLinksTest {
    @ParameterizedTest
    @EnumSource(TransportKind.class)
    void theRadiosLimitIsReachedWhenAThirdOfTheLinksFailToEstablish(TransportKind transport) {
        List<Connection> links = new ArrayList<>();
        for (int seed = 0; seed < 8; seed++) {
            try (Bench bench = new Bench(BoardOptions.builder().seed(seed), transport, HostOptions.defaults())) {
                bench.centralBoard.faults().failLinks(1.0 / 3);
                bench.peripheralBoard.faults().failLinks(1.0 / 3);
                bench.central.onConnection(links::add);

                Run run = bench.run(Bench.AT_50_MS);

                assertTrue(run.goodputKbps() >= 0.95 * 1366.4, "seed " + seed + ": " + run.goodputKbps());
                assertEquals(run.tally().sent(), run.tally().received());
                assertFalse(run.hasFaults());
            }
        }
        long lost = links.stream()
                .filter(link -> link.closed().await().reason().equals(DisconnectReason.FAIL_ESTABLISH))
                .count();
        assertTrue(lost >= 2, lost + " links were lost");
    }
}
