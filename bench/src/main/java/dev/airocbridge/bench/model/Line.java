package dev.airocbridge.bench.model;

/**
 * The serial line from a host to its controller, and that controller's ACL buffers.
 *
 * @param baud the UART's speed; 0 if there is no UART to be seen, as over TCP
 * @param bitsPerByte with start, stop and parity bits
 * @param h5Window how many H5 frames may be unacknowledged; 0 on H4
 * @param aclSize the most data in one of the controller's buffers
 * @param aclCount how many buffers it has; 0 if that is not known
 * @param latencyMs a command's measured round trip on the idle line, less the time of its bytes
 * @param creditBatch how many credits the controller was seen to return at a time
 */
public record Line(
        int baud, int bitsPerByte, int h5Window, int aclSize, int aclCount, double latencyMs, int creditBatch) {
    /** The line of a remote device, which cannot be observed. It is assumed to set no limit. */
    public static final Line UNSEEN = new Line(0, 0, 0, Radio.EDR_3M.maxPayload(), 0, 0);

    /** The share of random bytes that SLIP escapes: two values of the 256. */
    static final double ESCAPED_SHARE = 2 / 256.0;

    private static final int H4_TYPE = 1;
    private static final int H5_FRAMING = 8; // header, CRC and two delimiters
    private static final int H5_CRC = 2;

    /** Too little to matter, but enough that an answer misses the connection event of its request. */
    private static final double LEAST_LATENCY_MS = 0.001;

    private static final int BUFFERS_WITHOUT_LATENCY = 4;

    /** A line to a controller that returns credits one at a time. */
    public Line(int baud, int bitsPerByte, int h5Window, int aclSize, int aclCount, double latencyMs) {
        this(baud, bitsPerByte, h5Window, aclSize, aclCount, latencyMs, 1);
    }

    /** Whether this is one of our own lines, and not {@link #UNSEEN}. */
    public boolean isSeen() {
        return !equals(UNSEEN);
    }

    public boolean h5() {
        return h5Window > 0;
    }

    /** The time on the wire of an HCI packet of so many bytes. */
    public double packetMicros(int bytes) {
        return micros(h5() ? (bytes + H5_FRAMING) * (1 + ESCAPED_SHARE) : bytes + H4_TYPE);
    }

    /** The time on the wire of a pure H5 acknowledgement from our host, which has no CRC; 0 on H4. */
    public double acknowledgementMicros() {
        return h5() ? micros(H5_FRAMING - H5_CRC) : 0;
    }

    /** The time on the wire of so many bytes. */
    public double micros(double bytes) {
        return baud == 0 ? 0 : bytes * bitsPerByte * 1e6 / baud;
    }

    public Line withBaud(int other) {
        return new Line(other, bitsPerByte, h5Window, aclSize, aclCount, latencyMs, creditBatch);
    }

    /** This line for a sender whose buffers are not known, and so are assumed to be enough. */
    public Line withoutBuffers() {
        return withAclCount(0);
    }

    public Line withAclCount(int buffers) {
        return new Line(baud, bitsPerByte, h5Window, aclSize, buffers, latencyMs, creditBatch);
    }

    /** This line with buffers that hold the longest LE packet. */
    public Line withWholePackets() {
        int size = Math.max(aclSize, Radio.LE_2M.maxPayload());
        return new Line(baud, bitsPerByte, h5Window, size, aclCount, latencyMs, creditBatch);
    }

    public Line withH5Window(int frames) {
        return new Line(baud, bitsPerByte, frames, aclSize, aclCount, latencyMs, creditBatch);
    }

    public Line withLatency(double milliseconds) {
        return new Line(baud, bitsPerByte, h5Window, aclSize, aclCount, milliseconds, creditBatch);
    }

    /** This line with the same buffers and latency, but an infinitely fast UART. */
    Line withoutUart() {
        return withBaud(0).withH5Window(0);
    }

    /** A line that never lets the radio wait, on so many links. Only the size of its buffers is kept. */
    Line perfect(int links) {
        return new Line(0, 0, 0, aclSize, links * BUFFERS_WITHOUT_LATENCY, LEAST_LATENCY_MS);
    }

    /** This line as the simulation needs it, with a latency or a buffer count of 0 replaced by an ideal value. */
    Line orPerfect() {
        Line known = withLatency(Math.max(latencyMs, LEAST_LATENCY_MS));
        return aclCount == 0 ? known.withAclCount(BUFFERS_WITHOUT_LATENCY) : known;
    }
}
