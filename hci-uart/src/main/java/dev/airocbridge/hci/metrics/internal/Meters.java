package dev.airocbridge.hci.metrics.internal;

import dev.airocbridge.hci.metrics.Metric;
import dev.airocbridge.hci.util.Text;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.LongSupplier;

/** One controller's meters. They leave their registries on closing, so that a reopened port gets live ones. */
public final class Meters implements AutoCloseable {
    private final String port;
    private final List<Bound> bound = new CopyOnWriteArrayList<>();

    /** Holds the source too, to which Micrometer keeps only a weak reference. */
    private record Bound(MeterRegistry registry, String name, Meter meter, LongSupplier source) {}

    public Meters(String port) {
        this.port = Text.printable(port);
    }

    public void counter(MeterRegistry registry, Metric metric, LongSupplier source) {
        if (isBound(registry, metric.meterName())) {
            return;
        }
        boolean time = metric.meterName().endsWith(".time");
        Meter meter = FunctionCounter.builder(metric.meterName(), source, s -> s.getAsLong() / (time ? 1e9 : 1))
                .description(metric.description())
                .baseUnit(time ? "seconds" : null)
                .tag("port", port)
                .register(registry);
        bound.add(new Bound(registry, metric.meterName(), meter, source));
    }

    public void gauge(MeterRegistry registry, String name, String description, LongSupplier source) {
        if (isBound(registry, name)) {
            return;
        }
        Meter meter = Gauge.builder(name, source, s -> (double) s.getAsLong())
                .description(description)
                .tag("port", port)
                .register(registry);
        bound.add(new Bound(registry, name, meter, source));
    }

    /**
     * Whether the meter is registered already. A host binds its controller's meters, which the options may have done
     * too.
     */
    private boolean isBound(MeterRegistry registry, String name) {
        return bound.stream()
                .anyMatch(entry ->
                        entry.registry().equals(registry) && entry.name().equals(name));
    }

    @Override
    public void close() {
        for (Bound entry : bound) {
            entry.registry().remove(entry.meter());
        }
        bound.clear();
    }
}
