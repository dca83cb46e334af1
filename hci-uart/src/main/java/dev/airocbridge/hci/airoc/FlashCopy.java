package dev.airocbridge.hci.airoc;

import dev.airocbridge.hci.airoc.internal.HexWriter;
import dev.airocbridge.hci.error.BluetoothException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** What was read from a chip's flash. Immutable. Applications do not implement it. */
public interface FlashCopy {
    /** The models that the chip may be, the likeliest first; none if it is not in the table. */
    List<Chip> chips();

    /** The speed at which the flash was read. */
    int baud();

    /** The bytes, whose CRC the chip confirmed. */
    Segment content();

    /** The time that each phase took, in their order. */
    Map<Phase, Duration> phases();

    /** Warnings about problems that did not stop the read. */
    List<String> warnings();

    /**
     * Writes the bytes as Intel HEX. The file is replaced in one step, and only its owner may read it, as flash holds
     * keys.
     *
     * @throws BluetoothException if that fails; an old file is then unchanged
     */
    default void writeHex(Path file) {
        HexWriter.write(file, content());
    }
}
