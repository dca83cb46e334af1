package dev.airocbridge.bench.jmh;

import dev.airocbridge.att.ValueSender;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** The cost of one 244-byte notification when the same work is spread over more links or more boards. */
@State(Scope.Thread)
public class ScalingBenchmark {
    private static final int PER_TURN = 128;
    private static final int TURNS = 20;

    /** Boards, then the links of each. */
    @Param({"1x1", "1x16", "2x1", "20x1"})
    public String shape;

    private final byte[] value = new byte[244];
    private Station[] stations;

    @Setup
    public void setUp() {
        String[] numbers = shape.split("x");
        stations = Stream.generate(() -> new Station(Integer.parseInt(numbers[1]), Station.Extra.NONE, false))
                .limit(Integer.parseInt(numbers[0]))
                .toArray(Station[]::new);
    }

    @Benchmark
    @OperationsPerInvocation(PER_TURN * TURNS)
    public void send() {
        for (int turn = 0; turn < TURNS; turn++) {
            Station station = stations[turn % stations.length];
            for (int link = 0; link < station.notifications.size(); link++) {
                ValueSender sender = station.notifications.get(link);
                for (int i = PER_TURN / station.notifications.size(); i > 0; i--) {
                    sender.trySend(value).check();
                }
            }
            station.run();
        }
    }
}
