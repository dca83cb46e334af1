package dev.airocbridge.bench.run;

import dev.airocbridge.gap.DataLength;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.uuid.Uuid;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What all runs of a benchmark share.
 *
 * @param length how long each run is measured
 * @param warmup how long it streams before that
 * @param dataLength the longest LE packets to ask for
 * @param characteristic a remote device's characteristic to use in place of the TPUT service's
 * @param timeout how long to wait for a remote device
 */
public record Plan(
        Duration length,
        Duration warmup,
        int dataLength,
        SecurityLevel security,
        Bearer bearer,
        @Nullable Uuid characteristic,
        Duration timeout) {
    public static final Plan DEFAULT = new Plan(
            Duration.ofSeconds(5),
            Duration.ofSeconds(1),
            DataLength.MAX_OCTETS,
            SecurityLevel.NONE,
            Bearer.ATT,
            null,
            Duration.ofSeconds(10));

    /** What carries the values. */
    public enum Bearer {
        ATT,
        EATT,
        BR_EDR
    }

    public Plan {
        Require.inRange("the data length", dataLength, DataLength.MIN_OCTETS, DataLength.MAX_OCTETS);
        if (bearer == Bearer.EATT) {
            security = security.and(SecurityLevel.ENCRYPTED); // Core Vol 3, Part G, 5.3.2
        }
    }

    public Plan withTimes(Duration newLength, Duration newWarmup) {
        return new Plan(newLength, newWarmup, dataLength, security, bearer, characteristic, timeout);
    }

    boolean isLe() {
        return bearer != Bearer.BR_EDR;
    }
}
