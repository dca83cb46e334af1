package dev.airocbridge.gap;

import java.time.Duration;

/**
 * The connection parameters in force on an LE link. Immutable.
 *
 * @param interval the time from one connection event to the next
 * @param latency how many events in a row the peripheral may skip
 * @param supervisionTimeout the silence after which the link counts as lost
 */
public record ConnectionTiming(Duration interval, int latency, Duration supervisionTimeout) {}
