package dev.airocbridge.hci.port.internal;

import java.util.Locale;

/** The systems whose serial drivers and folders differ. Rules take one as a parameter, so that each can be tested. */
public enum OperatingSystem {
    LINUX,
    MACOS,
    WINDOWS,
    OTHER;

    public static OperatingSystem current() {
        String name = System.getProperty("os.name", "").toLowerCase(Locale.ROOT);
        if (name.startsWith("windows")) {
            return WINDOWS;
        }
        return name.startsWith("mac") ? MACOS : name.startsWith("linux") ? LINUX : OTHER;
    }
}
