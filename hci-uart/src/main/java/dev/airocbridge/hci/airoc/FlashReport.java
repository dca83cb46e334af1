package dev.airocbridge.hci.airoc;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** How programming the flash went. Immutable. Applications do not implement it. */
public interface FlashReport {
    /** The chip before; empty if it answered nothing but Reset. */
    Optional<Identity> chip();

    /** The speed at which the image was sent. */
    int baud();

    /** The ranges that were written, and whose CRC the chip confirmed. */
    List<Segment> written();

    /** The time that each phase took, in their order. */
    Map<Phase, Duration> phases();

    /** What was amiss but did not stop the work. */
    List<String> warnings();
}
