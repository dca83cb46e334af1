package dev.airocbridge.emulator.internal.chip;

/**
 * How one kind of chip is loaded and changes its speed: a column of {@link Profile}.
 *
 * @param memoryOnly whether download mode is like the CYW20819's: one Reset, then memory commands only. Download
 *     Minidriver enters it too. Otherwise download mode also answers Reset and the version, as Linux's driver expects
 * @param patchesInDownloadModeOnly whether the running chip refuses a patch
 * @param highestAutobaud the highest rate to which download mode locks on
 * @param hasUartClock whether the chip has the UART clock commands, and needs the faster clock above 3 Mbaud
 * @param romByte what Infineon's tools read at {@link #ROM_BYTE_ADDRESS} to tell the chip, or 0
 */
public record Bootloader(
        boolean memoryOnly, boolean patchesInDownloadModeOnly, int highestAutobaud, boolean hasUartClock, int romByte) {
    static final long ROM_BYTE_ADDRESS = 0xD21C;

    static final Bootloader CYW20706 = new Bootloader(false, false, 4_000_000, true, 0x21);
    static final Bootloader CYW20719 = new Bootloader(false, false, 4_000_000, true, 0xAB);
    static final Bootloader CYW208XX = new Bootloader(true, false, 4_000_000, false, 0x14);
    static final Bootloader CYW20829 = new Bootloader(false, false, 4_000_000, true, 0);
    static final Bootloader CYW43455 = new Bootloader(false, false, 4_000_000, true, 0);
    static final Bootloader CYW5557X = new Bootloader(false, true, 921_600, true, 0);

    /** Whether the running chip takes Enter Download Mode. */
    boolean entersByCommand() {
        return memoryOnly || patchesInDownloadModeOnly;
    }
}
