package dev.airocbridge.gatt.db;

import dev.airocbridge.hci.util.Require;
import java.util.Locale;

/** Gives out the rising handles of one service. */
final class Handles {
    static final int AUTOMATIC = 0;
    static final int LAST = 0xFFFF;

    private int next;

    Handles(int first) {
        next = first;
    }

    static int chosen(int handle) {
        return Require.inRange("a handle", handle, 1, LAST);
    }

    static String hex(int handle) {
        return String.format(Locale.ROOT, "0x%04X", handle);
    }

    int take(int wanted) {
        int handle = wanted == AUTOMATIC ? next : wanted;
        if (handle < next) {
            throw new IllegalArgumentException(
                    "handle " + hex(handle) + " comes after " + hex(next - 1) + ", but a service's handles must rise");
        }
        Require.that(handle <= LAST, "no handle is left after 0xFFFF");
        next = handle + 1;
        return handle;
    }

    int last() {
        return next - 1;
    }
}
