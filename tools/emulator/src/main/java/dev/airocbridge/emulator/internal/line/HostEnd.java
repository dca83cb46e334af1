package dev.airocbridge.emulator.internal.line;

import dev.airocbridge.hci.port.LineSettings;
import org.jspecify.annotations.Nullable;

/** The host's end of a board's serial line. Called with the timeline's lock held, so nothing here may wait. */
interface HostEnd {
    /** Hands bytes to the host's driver, and returns how many it had room for. */
    int offer(byte[] bytes, int offset, int length);

    /** How the host has set its UART, or null if any setting is to count as right. */
    @Nullable
    LineSettings settings();

    /** Whether the host asserts RTS. A line that does not carry it gives the assumed value. */
    default boolean rts(boolean assumed) {
        return assumed;
    }

    /** Called when the adapter is unplugged. */
    void lost();
}
