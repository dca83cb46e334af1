package dev.airocbridge.hci.probe;

import dev.airocbridge.hci.airoc.Chip;
import dev.airocbridge.hci.airoc.Identity;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.spec.ControllerInfo;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/** What {@link Probe} found. */
record Result(
        ProbeResult.State state,
        String finding,
        String advice,
        OptionalInt baud,
        List<Integer> speedsTried,
        Optional<Identity> identity,
        List<Chip> chips,
        Optional<ProbeResult.Details> hci,
        List<String> warnings,
        Optional<BluetoothException> captureFailure)
        implements ProbeResult {
    record Hci(
            ControllerInfo info,
            TransportKind transport,
            int workingBaud,
            Duration roundTrip,
            OptionalInt latencyTimerMillis)
            implements ProbeResult.Details {}

    Result withCaptureFailure(Optional<BluetoothException> failure) {
        return new Result(state, finding, advice, baud, speedsTried, identity, chips, hci, warnings, failure);
    }
}
