package dev.airocbridge.system.sim;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SimulationTest {
    private static final int SEEDS = 600;

    @Test
    void everySeedKeepsEveryPromise() {
        Simulator result = Simulator.run(0, SEEDS);
        assertEquals(Map.of(), result.failures, "by seed; 'tools/endure simulate 1 SEED' tells a seed's story");

        // Runs in which everything failed at once would keep the promises too.
        List<String> wanted = new ArrayList<>(List.of(
                "LE connection",
                "BR_EDR connection",
                "link not established",
                "extended advertising done",
                "chained report",
                "resolving list entries",
                "indication done",
                "read done",
                "long write done",
                "protected read done",
                "pairing done",
                "open bearers done",
                "reconfiguration done",
                "parameter update done",
                "LE channel",
                "enhanced channel",
                "channel flush done",
                "channel reconfiguration done",
                "channel stalls",
                "SDUs that waited",
                "packed PDUs",
                "H5 retransmissions",
                "callbacks that threw",
                "reader holds",
                "fault HARDWARE_ERROR",
                "fault FRAMING_LOST",
                "fault RESET",
                "fault PORT_LOST",
                "recovered"));
        Stream.of(Operations.ON_NODE, Operations.ON_CONNECTION, Mishaps.MILD, Mishaps.SEVERE)
                .forEach(menu -> wanted.addAll(menu.names()));
        wanted.removeIf(what -> result.counts.getOrDefault(what, 0L) > 0);
        assertEquals(List.of(), wanted, "these never happened");
        assertTrue(result.counts.getOrDefault("values", 0L) > 100L * SEEDS, result.counts.toString());
    }

    /** In these, channels stream over a link that carries a few packets a second, and ATT must still be in time. */
    @ParameterizedTest
    @ValueSource(longs = {21_253, 23_757})
    void channelsOnASlowLinkCostNoAttTimeout(long seed) {
        assertEquals(List.of(), new World(seed, null).run().violations);
    }

    @Test
    void theSameSeedGivesTheSameRun() {
        long previous = 0;
        for (long seed = 0; seed < 30; seed++) {
            long digest = new World(seed, null).run().digest();
            assertEquals(digest, new World(seed, null).run().digest(), "seed " + seed);
            assertNotEquals(previous, digest);
            previous = digest;
        }
    }
}
