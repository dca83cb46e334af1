package dev.airocbridge.bench.model;

/**
 * The way from a host to its controller.
 *
 * @param baud the UART's speed; 0 if there is no UART to be seen, as over TCP
 * @param bitsPerByte with start, stop and parity bits
 * @param h5Window how many H5 frames may be unacknowledged; 0 on H4
 * @param aclSize the most data in one of the controller's buffers
 * @param aclCount how many buffers it has; 0 if that is not known
 * @param latencyMs a command's measured round trip on the idle line, less the time of its bytes
 */
public record Line(int baud, int bitsPerByte, int h5Window, int aclSize, int aclCount, double latencyMs) {
    private static final int H4_TYPE = 1;
    private static final int H5_FRAMING = 8; // header, CRC and two delimiters
    private static final double H5_ESCAPES = 1 + 2 / 256.0; // SLIP doubles two byte values

    public boolean h5() {
        return h5Window > 0;
    }

    /** The time on the wire of an HCI packet of so many bytes. */
    public double packetMicros(int bytes) {
        return micros(h5() ? (bytes + H5_FRAMING) * H5_ESCAPES : bytes + H4_TYPE);
    }

    /** The time on the wire of so many bytes. */
    public double micros(double bytes) {
        return baud == 0 ? 0 : bytes * bitsPerByte * 1e6 / baud;
    }

    public Line withBaud(int other) {
        return new Line(other, bitsPerByte, h5Window, aclSize, aclCount, latencyMs);
    }

    /** The same line under a sender whose buffers are not known, and so are taken to be plenty. */
    public Line withoutBuffers() {
        return new Line(baud, bitsPerByte, h5Window, aclSize, 0, latencyMs);
    }

    public Line withH5Window(int frames) {
        return new Line(baud, bitsPerByte, frames, aclSize, aclCount, latencyMs);
    }

    public Line withLatency(double milliseconds) {
        return new Line(baud, bitsPerByte, h5Window, aclSize, aclCount, milliseconds);
    }
}
