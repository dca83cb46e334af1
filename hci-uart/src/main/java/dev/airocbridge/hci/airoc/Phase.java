package dev.airocbridge.hci.airoc;

/** The phases of a firmware download. Later releases may add constants. */
public enum Phase {
    /** Finding the chip, and asking what it is. */
    FIND,
    /** Changing to the download speed. */
    BAUD,
    /** Starting the minidriver: the ROM's own for a patch, the file's for flash. */
    MINIDRIVER,
    ERASE,
    WRITE,
    VERIFY,
    /** From the last Launch RAM until the chip answers again. */
    RESTART,
    /** Saving the factory section before it is replaced. */
    BACKUP,
    /** Copying flash to the host. */
    READ
}
