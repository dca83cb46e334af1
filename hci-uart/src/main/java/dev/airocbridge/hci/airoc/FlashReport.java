package dev.airocbridge.hci.airoc;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** How programming the flash went. Immutable. Applications do not implement it. */
public interface FlashReport {
    /**
     * The chip's identity before flashing. Empty if it did not report its version, like a CYW20819 in download mode.
     */
    Optional<Identity> chip();

    /** The models that the chip may be, the likeliest first; none if it is not in the table. */
    default List<Chip> chips() {
        return chip().map(Identity::chips).orElse(List.of());
    }

    /** Whether the image was written correctly, but the board is not expected to boot from it. The warnings say why. */
    default boolean mayNotBoot() {
        return false;
    }

    /** Where the old factory section was saved, if it was. See {@link FlashJob#withBackup}. */
    default Optional<Path> factoryBackup() {
        return Optional.empty();
    }

    /** The speed at which the image was sent. */
    int baud();

    /** The ranges that were written, and whose CRC the chip confirmed. */
    List<Segment> written();

    /** The time that each phase took, in their order. */
    Map<Phase, Duration> phases();

    /** Warnings about problems that did not stop the flashing. */
    List<String> warnings();
}
