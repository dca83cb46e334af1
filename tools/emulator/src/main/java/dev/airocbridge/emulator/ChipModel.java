package dev.airocbridge.emulator;

import dev.airocbridge.hci.util.Text;
import java.util.Arrays;

/** The chips that a board can carry. Later releases may add constants. */
public enum ChipModel {
    /** A chip with 15 LE buffers, the 1M PHY only, external flash. */
    CYW20706,
    /** A chip with 8 LE buffers, 2M PHY, on-chip flash. */
    CYW20719,
    /** A chip with 6 LE buffers, 2M PHY, on-chip flash. */
    CYW20819,
    /** A chip with 6 LE buffers, 2M PHY, on-chip flash. */
    CYW20820,
    /** A chip with 8 LE buffers, the 1M PHY only, no flash. */
    CYW43455,
    /** A chip with 8 LE buffers, 2M and Coded PHY, no flash. It takes a patch only in download mode. */
    CYW5557X,
    /** A chip without BR/EDR, with 8 LE buffers, 2M and Coded PHY, and extended advertising with 4 sets. */
    CYW20829;

    /**
     * Finds a chip by its name, in either case, with or without {@code CYW}.
     *
     * @throws IllegalArgumentException if there is none; the message lists the names
     */
    public static ChipModel parse(String name) {
        for (ChipModel chip : values()) {
            if (chip.name().equalsIgnoreCase(name) || chip.name().equalsIgnoreCase("CYW" + name)) {
                return chip;
            }
        }
        throw new IllegalArgumentException(
                "'" + Text.printable(name) + "' is not an emulated chip; choose from " + Arrays.toString(values()));
    }
}
