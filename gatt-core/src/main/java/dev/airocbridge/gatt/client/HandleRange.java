package dev.airocbridge.gatt.client;

import dev.airocbridge.hci.util.Require;
import java.util.Locale;

/**
 * Consecutive attribute handles. Immutable.
 *
 * @param start the first, at least 1
 * @param end the last, which is part of the range
 */
public record HandleRange(int start, int end) {
    public static final HandleRange ALL = new HandleRange(1, 0xFFFF);

    public HandleRange {
        Require.inRange("a range's first handle", start, 1, 0xFFFF);
        Require.inRange("a range's last handle", end, start, 0xFFFF);
    }

    public boolean contains(int handle) {
        return handle >= start && handle <= end;
    }

    @Override
    public String toString() {
        return String.format(Locale.ROOT, "0x%04X-0x%04X", start, end);
    }
}
