package dev.airocbridge.bench.jmh;

import dev.airocbridge.gatt.db.Attribute;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.uuid.Uuid;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The server's look-up by handle, at random handles from all over a small and a large database. */
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
@Fork(1)
@State(Scope.Thread)
public class HandleLookupBenchmark {
    private static final int SERVICE_SIZE = 5;
    private static final int HANDLES = 4096;

    @Param({"10", "10000"})
    public int attributes;

    private GattDatabase database;
    private int[] handles;
    private int next;

    @Setup
    public void build() {
        Service.Builder service = Service.primary(Uuid.of16(0xFFF0))
                .add(Characteristic.builder(Uuid.of16(0xFFF1), Property.READ))
                .add(Characteristic.builder(Uuid.of16(0xFFF2), Property.WRITE));
        List<Service.Builder> services = new ArrayList<>();
        while (services.size() * SERVICE_SIZE < attributes) {
            services.add(service);
        }
        database = GattDatabase.of(services);
        handles = new Random(1).ints(HANDLES, 1, attributes + 1).toArray();
    }

    /** The form that throws for an absent handle, so that the benchmark cannot measure misses. */
    @Benchmark
    public Attribute byHandle() {
        return database.attribute(handles[next++ & (HANDLES - 1)]);
    }
}
