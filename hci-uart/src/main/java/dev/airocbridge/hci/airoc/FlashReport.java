package dev.airocbridge.hci.airoc;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * How programming the flash went. Immutable.
 *
 * @param chip the chip before; empty if it answered nothing but Reset
 * @param baud the speed at which the image was sent
 * @param written the ranges that were written, and whose CRC the chip confirmed
 * @param phases the time that each phase took, in their order
 * @param warnings what was amiss but did not stop the work
 */
public record FlashReport(
        Optional<Identity> chip, int baud, List<Segment> written, Map<Phase, Duration> phases, List<String> warnings) {}
