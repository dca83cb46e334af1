package dev.airocbridge.bench.jmh;

import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** The baseline: one plain copy of a value's bytes. */
@State(Scope.Thread)
public class CopyBenchmark {
    private static final int BATCH = 64;

    @Param({"8", "244", "512"})
    public int size;

    private byte[] value;
    private byte[] target;

    @Setup
    public void setUp() {
        value = new byte[size];
        target = new byte[BATCH * size];
    }

    @Benchmark
    @OperationsPerInvocation(BATCH)
    public byte[] copy() {
        for (int at = 0; at < target.length; at += size) {
            System.arraycopy(value, 0, target, at, size);
        }
        return target;
    }
}
