package dev.airocbridge.bench.jmh;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The benchmarks' paths allocate nothing, even without the optimising compiler's help. */
class AllocationTest {
    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    /** The best of several rounds, since linking and compiling allocate on this thread once. */
    private static long allocatedBy(Runnable work) {
        long least = Long.MAX_VALUE;
        for (int round = 0; round < 5; round++) {
            long before = THREADS.getCurrentThreadAllocatedBytes();
            for (int i = 0; i < 50; i++) {
                work.run();
            }
            least = Math.min(least, THREADS.getCurrentThreadAllocatedBytes() - before);
        }
        return least;
    }

    @ParameterizedTest
    @EnumSource
    void sending(SendBenchmark.Path path) {
        SendBenchmark benchmark = new SendBenchmark();
        benchmark.path = path;
        benchmark.setUp();
        assertThat(allocatedBy(benchmark::send)).isZero();
        benchmark.checkThatAllWasSent();
    }

    @ParameterizedTest
    @EnumSource
    void receiving(ReceiveBenchmark.Path path) {
        ReceiveBenchmark benchmark = new ReceiveBenchmark();
        benchmark.path = path;
        benchmark.setUp();
        assertThat(allocatedBy(benchmark::receive)).isZero();
        benchmark.checkThatAllArrived();
    }

    @ParameterizedTest
    @ValueSource(strings = {"H4", "H5"})
    void transports(String kind) {
        TransportBenchmark benchmark = new TransportBenchmark();
        benchmark.kind = kind;
        benchmark.setUp();
        assertThat(allocatedBy(benchmark::send)).isZero();
        assertThat(allocatedBy(benchmark::receive)).isZero();
    }
}
