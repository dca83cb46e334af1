package dev.airocbridge.hci.probe;

import dev.airocbridge.hci.airoc.Chip;
import dev.airocbridge.hci.airoc.Identity;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.spec.ControllerInfo;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;

/** What is on a port. Immutable. Applications do not implement it. */
public interface ProbeResult {
    /** The kind of thing that was found on the port. */
    State state();

    /** What was observed, as a sentence; text from the port has been made printable. */
    String finding();

    /** The user's next step. */
    String advice();

    /** The speed at which it was recognised; empty for noise and silence, and where there is no UART. */
    OptionalInt baud();

    /** Every speed that was tried, in order. */
    List<Integer> speedsTried();

    /** The chip, if it tells its version: in HCI mode, and in the download mode of some chips. */
    Optional<Identity> identity();

    /**
     * The models that the chip may be, the likeliest first. A CYW20819 in download mode has no identity, but is named
     * here.
     */
    default List<Chip> chips() {
        return identity().map(Identity::chips).orElse(List.of());
    }

    /** The controller's details, if the state is {@link State#HCI}. */
    Optional<Details> hci();

    /** Warnings about what works, but not as it should. */
    List<String> warnings();

    /** Why the capture is incomplete, if one was asked for and it failed. */
    Optional<BluetoothException> captureFailure();

    /** The kinds of thing that a probe tells apart. */
    enum State {
        /** A controller that can be used. */
        HCI,
        /** An AIROC chip that waits for firmware. */
        DOWNLOAD_MODE,
        /** A board that runs its own host, and speaks WICED HCI. */
        WICED_APPLICATION,
        /** Readable text, as on a kit's log port. */
        TEXT_CONSOLE,
        /** Bytes that are not HCI, WICED HCI or text at any speed. */
        NOISE,
        SILENT;

        /** The state's name in lower case, such as {@code download-mode}. */
        public String label() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    /** A controller in HCI mode. Immutable. Applications do not implement it. */
    interface Details {
        /** The controller's features and buffers. */
        ControllerInfo info();

        /** The transport that the controller speaks. */
        TransportKind transport();

        /** The speed in force after start-up. */
        int workingBaud();

        /** The median time from a short command to its reply, at the working speed. */
        Duration roundTrip();

        /** The USB adapter's latency timer, where the system tells it. */
        OptionalInt latencyTimerMillis();
    }
}
