package dev.airocbridge.hci.monitor;

import dev.airocbridge.hci.airoc.Segment;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalLong;

/**
 * A crash dump. Infineon documents none, so its layout is inferred; docs/monitor.md says from what. The registers are
 * empty if their part of the dump was missed. Immutable. Applications do not implement it.
 */
public interface Crash extends MonitorEvent {
    /** The program counter. */
    OptionalLong pc();

    /** The link register. */
    OptionalLong lr();

    /** The stack pointer. */
    OptionalLong sp();

    /** R0 and onwards, as far as the dump has them. */
    List<Long> registers();

    /** The ranges of RAM that arrived, lowest first. A lost part leaves a gap. */
    List<Segment> ram();

    /** Whether the dump's end arrived, and no bytes were lost before it. */
    boolean isComplete();

    /** How many parts fail their checksum. They are used all the same, since the checksum's rule is not confirmed. */
    int badChecksums();

    /**
     * Writes the RAM to a file that only its owner may read, since RAM holds keys. A name that ends in {@code .hex} gives
     * Intel HEX. Any other gives the plain bytes, with zeros in the gaps, of the fullest 16 MiB of addresses.
     *
     * @return the ranges that the file holds; plain bytes start at the first one's address
     * @throws dev.airocbridge.hci.error.BluetoothException if the file cannot be written
     */
    List<Segment> saveRam(Path file);
}
