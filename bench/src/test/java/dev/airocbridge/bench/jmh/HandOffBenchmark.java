package dev.airocbridge.bench.jmh;

import dev.airocbridge.hci.engine.HciEngine;
import dev.airocbridge.hci.engine.Relay;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.metrics.internal.Counters;
import dev.airocbridge.hci.port.ByteChannel;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.snoop.Capture;
import dev.airocbridge.hci.time.Timebase;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.TimeSource;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** One packet from the reader's thread, through the Disruptor, to the stack's thread. The port never runs dry. */
@State(Scope.Thread)
public class HandOffBenchmark implements Port, ByteChannel, Relay {
    private static final int BATCH = 100_000;

    private final byte[] read = ReceiveBenchmark.packets(0x40, 4, new byte[247], 251, 16);
    private final AtomicLong arrived = new AtomicLong();
    private EventLoop loop;
    private HciEngine engine;
    private long target;

    @Setup
    public void setUp() {
        loop = TimeSource.of(Timebase.system()).newLoop("stack");
        engine = HciEngine.open(this, LineSettings.DEFAULT, loop, new Counters<>(HciMetric.class), Capture.NONE);
        engine.setRelay(this);
    }

    @Setup(Level.Iteration)
    public void forgetWhatCameBetweenIterations() {
        target = arrived.get();
    }

    @TearDown
    public void tearDown() {
        engine.close();
        loop.close();
    }

    @Benchmark
    @OperationsPerInvocation(BATCH)
    public void handOff() {
        target += BATCH;
        while (arrived.get() < target) {
            LockSupport.parkNanos(1_000_000);
        }
    }

    @Override
    public void onPacket(byte[] packet, int length) {
        arrived.setRelease(arrived.getPlain() + 1);
    }

    @Override
    public int poll(byte[] bytes, int offset, long now) {
        return 0;
    }

    @Override
    public int read(byte[] buffer) {
        System.arraycopy(read, 0, buffer, 0, read.length);
        return read.length;
    }

    @Override
    public void write(byte[] buffer, int length) {
        throw new IllegalStateException("nothing is sent here");
    }

    @Override
    public String name() {
        return "endless";
    }

    @Override
    public ByteChannel open(LineSettings settings) {
        return this;
    }

    @Override
    public boolean configure(LineSettings settings) {
        return true;
    }

    @Override
    public void close() {}
}
