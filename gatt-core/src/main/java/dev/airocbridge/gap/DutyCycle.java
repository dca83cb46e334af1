package dev.airocbridge.gap;

import dev.airocbridge.gap.internal.codec.TimeStep;
import dev.airocbridge.hci.util.Require;
import java.time.Duration;

/**
 * How much of its time the radio listens while it scans or connects. Both times are 2.5 ms to 10.24 s, rounded to
 * steps of 0.625 ms. Immutable.
 *
 * @param interval the time from one window's start to the next
 * @param window how long it listens each time
 */
public record DutyCycle(Duration interval, Duration window) {
    /** Listens all the time that other links leave free. */
    public static final DutyCycle CONTINUOUS = new DutyCycle(Duration.ofMillis(60), Duration.ofMillis(60));
    /** Half of the time: GAP's fast scan, and AIROC's {@code BLE_CONN_MODE_HIGH_DUTY}. */
    public static final DutyCycle HIGH = new DutyCycle(Duration.ofMillis(60), Duration.ofMillis(30));
    /** 11.25 ms in 1.28 s: GAP's slow scan, and AIROC's {@code BLE_CONN_MODE_LOW_DUTY}. */
    public static final DutyCycle LOW = new DutyCycle(Duration.ofMillis(1280), Duration.ofNanos(11_250_000));

    public DutyCycle {
        interval = TimeStep.SLOT.round("a scan interval", interval, 4, 0x4000);
        window = TimeStep.SLOT.round("a scan window", window, 4, 0x4000);
        Require.that(window.compareTo(interval) <= 0, "the scan window is longer than the scan interval");
    }
}
