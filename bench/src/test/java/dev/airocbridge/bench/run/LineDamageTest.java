package dev.airocbridge.bench.run;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.airocbridge.bench.result.Run;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.Direction;
import dev.airocbridge.emulator.Faults;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.host.HostOptions;
import java.time.Duration;
import java.util.EnumSet;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** No checksum covers the data on H4, or on H5 without CRC, so there the benchmark's own check must notice damage. */
class LineDamageTest {
    private static final int SEEDS = 3;

    private enum Outcome {
        WHOLE,
        VALUES_FAULTED,
        RUN_FAILED
    }

    @ParameterizedTest
    @CsvSource({
        "H4, TO_HOST, true",
        "H4, TO_CHIP, true",
        "H4, TO_HOST, false",
        "H4, TO_CHIP, false",
        "H5, TO_HOST, true",
        "H5, TO_CHIP, true"
    })
    void damageWithoutAChecksumNeverPassesForAGoodRun(TransportKind transport, Direction direction, boolean changed) {
        Set<Outcome> outcomes = EnumSet.noneOf(Outcome.class);
        for (int seed = 0; seed < SEEDS; seed++) {
            outcomes.add(run(BoardOptions.builder().seed(seed).h5Crc(false), transport, direction, changed));
        }
        assertFalse(outcomes.contains(Outcome.WHOLE));
        // A changed byte in a value upsets no layer of the stack: only the check of content can see it.
        assertTrue(!changed || outcomes.contains(Outcome.VALUES_FAULTED), outcomes.toString());
    }

    @ParameterizedTest
    @CsvSource({"TO_HOST, true", "TO_CHIP, true", "TO_HOST, false", "TO_CHIP, false"})
    void theSameDamageCostsNothingUnderH5WithCrc(Direction direction, boolean changed) {
        assertEquals(Outcome.WHOLE, run(BoardOptions.builder(), TransportKind.H5, direction, changed));
    }

    /** Damages the line on which the notifications go that way, for the middle of a run. */
    private static Outcome run(
            BoardOptions.Builder board, TransportKind transport, Direction direction, boolean changed) {
        try (Bench bench = new Bench(board, transport, HostOptions.defaults())) {
            Faults faults = (direction == Direction.TO_HOST ? bench.centralBoard : bench.peripheralBoard).faults();
            Observer damage = BenchmarkTest.at(0.1, () -> {
                faults.changeBytes(direction, changed ? 0.0002 : 0);
                faults.loseBytes(direction, changed ? 0 : 0.0002);
                bench.clock.schedule(Duration.ofMillis(500), faults::clear);
            });
            Run run = Bench.run(bench.benchmark(Bench.BRIEF, damage), Bench.AT_50_MS);
            return run.hasFaults() ? Outcome.VALUES_FAULTED : Outcome.WHOLE;
        } catch (BluetoothException e) {
            return Outcome.RUN_FAILED;
        }
    }
}
