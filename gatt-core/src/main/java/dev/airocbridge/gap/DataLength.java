package dev.airocbridge.gap;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The longest link layer packets in force, Core Vol 6, Part B, 4.5.10. A packet must keep both limits: 251 octets in
 * 328 microseconds still means short packets. Immutable.
 *
 * @param txOctets the most payload that we send in one packet
 * @param txMicros the most air time that it may take
 * @param rxOctets the most payload that we receive in one packet
 * @param rxMicros the most air time that it may take
 */
public record DataLength(int txOctets, int txMicros, int rxOctets, int rxMicros) {
    public static final int MIN_OCTETS = 27;
    public static final int MAX_OCTETS = 251;

    /** The data length with which every link starts. */
    public static final DataLength INITIAL = new DataLength(MIN_OCTETS, 328, MIN_OCTETS, 328);

    // Written out, since the JVM takes some 25 ms at start-up to generate the first of a record's own.
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof DataLength that
                && txOctets == that.txOctets
                && txMicros == that.txMicros
                && rxOctets == that.rxOctets
                && rxMicros == that.rxMicros;
    }

    @Override
    public int hashCode() {
        return Objects.hash(txOctets, txMicros, rxOctets, rxMicros);
    }
}
