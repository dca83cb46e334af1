package dev.airocbridge.emulator;

/** Ways in which real applications differ from the default one, which answers a few commands. Later releases may add constants. */
public enum ApplicationTrait {
    /**
     * The application ignores every WICED command and does not announce its start, like most of Infineon's examples.
     */
    NO_COMMANDS,
    /**
     * After one byte that starts no packet, or that came at another speed, the application hears nothing until it
     * restarts.
     */
    DEAF_AFTER_STRAY_BYTE,
    /**
     * The application answers a plain HCI command with Hardware Error 0x08. With {@link BootMode#APPLICATION_WITH_HCI},
     * Reset and Read Local Version are answered first.
     */
    HARDWARE_ERROR
}
