package dev.airocbridge.hci.airoc.internal;

import dev.airocbridge.hci.airoc.Chip;
import dev.airocbridge.hci.airoc.Segment;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.util.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.IntStream;

/** Saves a factory section as Intel HEX, which flashing takes back as an image. */
public final class FactoryBackup {
    private static final byte ERASED = (byte) 0xFF;

    private FactoryBackup() {}

    /**
     * The file is named after its content, so another board's section, or this board's next one, never replaces it.
     *
     * @return the file; empty for a blank section, which has nothing to lose
     */
    public static Optional<Path> save(Path directory, List<Chip> chips, Segment section) {
        byte[] bytes = section.data();
        if (IntStream.range(0, bytes.length).allMatch(at -> bytes[at] == ERASED)) {
            return Optional.empty();
        }
        String digest = HexFormat.of().toHexDigits(UUID.nameUUIDFromBytes(bytes).getLeastSignificantBits(), 12);
        Path file = directory.resolve((chips.isEmpty() ? "chip" : chips.get(0).name()) + "-" + digest + ".hex");
        try {
            Files.createDirectories(directory);
            HexWriter.write(file, section);
        } catch (IOException | BluetoothException e) {
            throw new BluetoothException(
                    Text.printable("the factory section cannot be saved in " + directory + " (" + e.getMessage() + ")")
                            + ", so nothing was written. Give another --state-dir. In Java: FlashJob.withBackup.",
                    e);
        }
        return Optional.of(file);
    }
}
