package dev.airocbridge.hci.airoc;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** How programming the flash went. Immutable. Applications do not implement it. */
public interface FlashReport {
    /** The chip before; empty if it did not tell its version, as a CYW20819 in download mode does not. */
    Optional<Identity> chip();

    /** What the chip may be, the likeliest first; none if it is not in the table. */
    default List<Chip> chips() {
        return chip().map(Identity::chips).orElse(List.of());
    }

    /** Whether the flash is as asked, but the board is not expected to boot from it. The warnings say why. */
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

    /** What was amiss but did not stop the work. */
    List<String> warnings();
}
