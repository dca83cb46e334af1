package dev.airocbridge.emulator;

/** Something that is wrong with a board until it is switched off again. Later releases may add constants. */
public enum Defect {
    /** A patch is accepted, but the chip restarts with its ROM's version and name. */
    IGNORES_PATCH,
    /** Update Baud reports success, and the rate stays. */
    IGNORES_BAUD_CHANGE,
    /** A change of rate puts a junk byte on the line, and the chip misses the next command. */
    JUNK_AFTER_BAUD_CHANGE,
    /** Write BD_ADDR reports success, and the address stays. */
    IGNORES_ADDRESS,
    /** Two raw bytes follow the reply to Download Minidriver, as on old chips. */
    MINIDRIVER_BYTES,
    /** The first byte of each write to RAM is stored with its lowest bit wrong. */
    STUCK_RAM_BIT,
    /** The first byte of each write to flash is stored with its lowest bit wrong. */
    STUCK_FLASH_BIT,
    /** The chip claims twice the ACL buffers that it has, and drops the packets that do not fit. */
    OVERSTATES_BUFFERS,
    /** Nobody hears the board. */
    DEAD_TRANSMITTER,
    /** The board hears nobody. */
    DEAD_RECEIVER,
    /** Each LE connection ends after six events with error 0x3E, on both boards. See {@link Faults#failLinks}. */
    CONNECTIONS_FAIL,
    /** The 2M PHY is claimed, but no link changes to it and no test packet passes on it. */
    BROKEN_2M_PHY,
    /** The Coded PHY is claimed, but no link changes to it and no test packet passes on it. */
    BROKEN_CODED_PHY,
    /** BR/EDR links are encrypted with keys of only six bytes. */
    SHORT_LINK_KEYS,
    /** In download mode, a CYW20819 or 20820 that hears anything before Reset is deaf until it restarts. */
    LOADER_HANGS_BEFORE_RESET,
    /** From its next Reset, the chip has BR/EDR only, like one from before Bluetooth 4.0. */
    NO_LE
}
