package dev.airocbridge.hci.controller;

import dev.airocbridge.hci.util.Require;

/**
 * What the host offers when an H5 link is set up. The controller may settle for less. Immutable.
 *
 * @param window how many frames may be unacknowledged, 1 to 7
 * @param crc whether frames carry a CRC; without one, damage to a payload goes unnoticed
 * @param outOfFrameFlowControl whether XON and XOFF are used
 */
public record H5Settings(int window, boolean crc, boolean outOfFrameFlowControl) {
    /** Window 7 with CRC. */
    public static final H5Settings DEFAULT = new H5Settings(7, true, false);

    public H5Settings {
        Require.inRange("the H5 window", window, 1, 7);
    }
}
