package dev.airocbridge.hci.controller.internal;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.hci.time.internal.TimeSource;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import org.junit.jupiter.api.Test;

class RecoveryObstaclesTest {
    private final VirtualClock clock = VirtualClock.create();
    private final Queue<String> failures = new ArrayDeque<>();
    private final List<String> heard = new ArrayList<>();
    private final Recovery recovery = new Recovery(
            TimeSource.of(clock).newLoop("stack"),
            () -> {
                if (!failures.isEmpty()) {
                    throw new BluetoothException(failures.remove());
                }
                return null;
            },
            started -> heard.add("back"),
            heard::add,
            failure -> heard.add("hopeless"));

    @Test
    void eachReasonIsGivenOnceInARecovery() {
        recoverAfter("missing", "missing", "sent 2 bytes", "missing", "sent 31 bytes");
        recoverAfter("missing");
        assertEquals(List.of("missing", "sent 2 bytes", "back", "missing", "back"), heard);
    }

    private void recoverAfter(String... reasons) {
        failures.addAll(List.of(reasons));
        recovery.begin();
        clock.sleep(Duration.ofSeconds(10));
    }
}
