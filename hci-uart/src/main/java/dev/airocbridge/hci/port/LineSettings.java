package dev.airocbridge.hci.port;

import dev.airocbridge.hci.util.Require;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How a UART is driven. There are always eight data bits and one stop bit. Immutable.
 *
 * @param baud bits per second
 * @param flowControl whether RTS and CTS are used
 * @param parity the parity bit
 */
public record LineSettings(int baud, boolean flowControl, Parity parity) {
    /** What an AIROC chip starts with: 115200, 8N1, RTS/CTS. */
    public static final LineSettings DEFAULT = new LineSettings(115_200, true, Parity.NONE);

    /** The parity bit. */
    public enum Parity {
        NONE,
        EVEN,
        ODD
    }

    public LineSettings {
        Require.inRange("the baud rate", baud, 300, 20_000_000);
    }

    public LineSettings withBaud(int newBaud) {
        return new LineSettings(newBaud, flowControl, parity);
    }

    public LineSettings withParity(Parity newParity) {
        return new LineSettings(baud, flowControl, newParity);
    }

    /** Bits on the wire for each byte, with start, stop and parity. */
    public int bitsPerByte() {
        return parity == Parity.NONE ? 10 : 11;
    }

    // Written out, since the JVM takes some 25 ms at start-up to generate the first of a record's own.
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof LineSettings that
                && baud == that.baud
                && flowControl == that.flowControl
                && parity == that.parity;
    }

    @Override
    public int hashCode() {
        return Objects.hash(baud, flowControl, parity);
    }
}
