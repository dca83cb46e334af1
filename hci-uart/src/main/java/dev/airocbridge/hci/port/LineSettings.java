package dev.airocbridge.hci.port;

import dev.airocbridge.hci.util.Require;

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
}
