package dev.airocbridge.hci.airoc;

import dev.airocbridge.hci.error.BadFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** A firmware file that has been read and checked from end to end. Immutable. */
public sealed interface FirmwareFile permits Patch, HexImage {
    /**
     * Reads a file as the kind that its name ends in, {@code .hcd} or {@code .hex}, or else as the kind it looks like.
     *
     * @throws BadFileException if the file is unreadable, too large, cut off, damaged or of another kind
     */
    static FirmwareFile read(Path file) {
        String name = file.toString();
        String lower = name.toLowerCase(Locale.ROOT);
        if (lower.endsWith(".hcd")) {
            return Patch.read(file);
        }
        byte[] bytes = FirmwareInput.read(file, HexImage.MAX_FILE_BYTES);
        return FirmwareInput.looksLikePatch(bytes) && !lower.endsWith(".hex")
                ? Patch.parse(name, bytes)
                : HexImage.parse(name, bytes);
    }

    /** The name under which the file was read. */
    String name();

    /** The file's SHA-256, in lower-case hex. */
    String sha256();

    /** The number of records in the file, of every type. */
    int records();

    /** The number of Launch RAM records in a patch, or of start address records in a HEX file. */
    int launches();

    /** The number of data bytes that the file writes. */
    int payloadBytes();

    /** What the file leaves in memory: disjoint ranges in address order. */
    List<Segment> segments();
}
