package dev.airocbridge.hci.metrics;

/** A count that only rises. A name that ends in {@code .time} counts nanoseconds, and Micrometer shows seconds. Immutable. */
public interface Metric {
    /** The Micrometer name. */
    String meterName();

    String description();
}
