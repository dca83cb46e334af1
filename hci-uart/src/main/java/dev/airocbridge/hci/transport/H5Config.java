package dev.airocbridge.hci.transport;

/**
 * The configuration field of H5's CONFIG and CONFIG RESPONSE, Core Vol 4, Part D, 8.8.
 *
 * @param window how many reliable frames may be unacknowledged, 1 to 7
 * @param crc whether frames may carry the data integrity check
 * @param outOfFrameFlowControl whether bare XON and XOFF bytes start and stop the other side
 */
public record H5Config(int window, boolean crc, boolean outOfFrameFlowControl) {
    /** In force until a link is active, and the safe reading of a response that has no field. */
    static final H5Config LEAST = new H5Config(1, false, false);

    private static final int WINDOW_MASK = 0x07;
    private static final int OUT_OF_FRAME = 0x08;
    private static final int CRC = 0x10;

    byte encode() {
        return (byte) (window | (outOfFrameFlowControl ? OUT_OF_FRAME : 0) | (crc ? CRC : 0));
    }

    /** The configuration agreed by the controller's CONFIG RESPONSE, which may not exceed this offer. */
    H5Config limitedBy(int field) {
        return new H5Config(
                Math.max(1, Math.min(window, field & WINDOW_MASK)),
                crc && (field & CRC) != 0,
                outOfFrameFlowControl && (field & OUT_OF_FRAME) != 0);
    }
}
