package dev.airocbridge.bench.run;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.airocbridge.bench.result.Gaps;
import dev.airocbridge.bench.result.Load;
import org.junit.jupiter.api.Test;

class StreamTest {
    @Test
    void noShareOfTheTimeExceedsAllOfIt() {
        try (Bench bench = new Bench()) {
            Stream stream = new Stream("up", new Station(bench.central), null, null, null);
            assertEquals(new Load.Sender(0, 0.25, 1), load(stream, 250, 1010));
            assertEquals(new Load.Sender(0, 1, 0), load(stream, 1010, 0));
        }
    }

    private static Load.Sender load(Stream stream, long noCreditNanos, long noDataNanos) {
        return stream.load(
                        reading(0, 0),
                        reading(noCreditNanos, noDataNanos),
                        1000,
                        new Watch.Reading(0, 0, 0, 0, 0, 0),
                        Gaps.UNKNOWN,
                        false,
                        false)
                .sender();
    }

    private static Stream.Reading reading(long noCreditNanos, long noDataNanos) {
        return new Stream.Reading(0, 0, 0, 0, noCreditNanos, noDataNanos, 0, 0, 0, 0, 0, 0, 0, 0);
    }
}
