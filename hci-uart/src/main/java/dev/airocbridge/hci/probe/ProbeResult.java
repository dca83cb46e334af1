package dev.airocbridge.hci.probe;

import dev.airocbridge.hci.airoc.Identity;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.spec.ControllerInfo;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * What is on a port. Immutable.
 *
 * @param state which kind of thing it is
 * @param finding what was observed, as a sentence; text from the port has been made printable
 * @param advice the user's next step
 * @param baud the speed at which it was recognised; empty for noise and silence, and where there is no UART
 * @param speedsTried every speed that was tried, in order
 * @param identity the chip, in HCI mode and usually in download mode
 * @param hci the rest of what is known in HCI mode
 * @param warnings what works, but not as it should
 * @param captureFailure why the capture is incomplete, if one was asked for and is
 */
public record ProbeResult(
        State state,
        String finding,
        String advice,
        OptionalInt baud,
        List<Integer> speedsTried,
        Optional<Identity> identity,
        Optional<Details> hci,
        List<String> warnings,
        Optional<BluetoothException> captureFailure) {
    ProbeResult withCaptureFailure(Optional<BluetoothException> failure) {
        return new ProbeResult(state, finding, advice, baud, speedsTried, identity, hci, warnings, failure);
    }

    /** The kinds of thing that a probe tells apart. */
    public enum State {
        /** A controller that can be used. */
        HCI,
        /** An AIROC chip that waits for firmware. */
        DOWNLOAD_MODE,
        /** A board that runs its own host, and speaks WICED HCI. */
        WICED_APPLICATION,
        /** Readable text, as on a kit's log port. */
        TEXT_CONSOLE,
        /** Bytes that are none of the above at any speed. */
        NOISE,
        SILENT;

        /** Such as {@code download-mode}. */
        public String label() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    /**
     * A controller in HCI mode.
     *
     * @param info its features and buffers
     * @param transport the transport that it speaks
     * @param workingBaud the speed in force after start-up
     * @param roundTrip the median time from a short command to its reply, at that speed
     * @param latencyTimerMillis the USB adapter's latency timer, where the system tells it
     */
    public record Details(
            ControllerInfo info,
            TransportKind transport,
            int workingBaud,
            Duration roundTrip,
            OptionalInt latencyTimerMillis) {}
}
