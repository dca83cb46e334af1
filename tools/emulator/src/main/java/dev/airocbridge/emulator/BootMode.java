package dev.airocbridge.emulator;

/** What a board's serial port leads to. Later releases may add constants. */
public enum BootMode {
    /** An ordinary controller. */
    HCI,
    /** The ROM's loader. It takes the rate of the first Reset, which a CYW20819 answers only once, and says nothing to most other commands. */
    DOWNLOAD,
    /** An application that speaks WICED HCI, at 3,000,000 baud unless another rate is set. See {@link Application}. */
    APPLICATION,
    /** A WICED application that also answers Reset and Read Local Version, and refuses other commands. */
    APPLICATION_WITH_HCI,
    /** The kit's other port, which prints lines of log text. */
    CONSOLE,
    /** Random bytes. */
    NOISE,
    /** A chip without power behind a working adapter: silence. */
    OFF
}
