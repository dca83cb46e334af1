package dev.airocbridge.hci.controller;

import dev.airocbridge.hci.airoc.PatchReport;
import dev.airocbridge.hci.controller.internal.ManagedController;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.CommandSender;
import dev.airocbridge.hci.spec.ControllerInfo;
import dev.airocbridge.hci.spec.Event;
import dev.airocbridge.hci.spec.Reply;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.Timebase;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;

/**
 * A started controller: reset, at its working speed, with its features known. Applications do not implement it.
 *
 * <p>Safe for any thread. Listeners run on the stack's thread and must not wait. {@link #bindTo} shows every {@link
 * HciMetric} in a Micrometer registry until the controller is closed.
 */
public interface Controller extends CommandSender, MeterBinder, AutoCloseable {
    /**
     * Opens the port, finds the controller and starts it. This blocks, for a few seconds if nothing answers.
     *
     * @throws ControllerException with the cause and what to try
     */
    static Controller open(ControllerOptions options) {
        return ManagedController.open(options);
    }

    ControllerOptions options();

    ControllerInfo info();

    /** How the download of the options' firmware went, if they have any. */
    Optional<PatchReport> patchReport();

    /** The line settings in force. */
    LineSettings line();

    /** What the controller agreed to for its H5 link; empty on H4. */
    Optional<H5Settings> h5();

    /** False on a {@code tcp:} port, where the line settings mean nothing. */
    boolean isUart();

    /** True if a network lies between us and the chip, as on a {@code tcp:} or {@code rfc2217://} port. */
    default boolean isRemote() {
        return false;
    }

    /** The USB adapter's latency timer, where the system tells it. A slow one delays ACL credits. */
    OptionalInt latencyTimerMillis();

    /** Warnings for the user about problems that did not stop start-up. */
    List<String> warnings();

    Timebase timebase();

    /**
     * Queues a command. The result has the reply whatever its status; it fails with a {@link ControllerException} if
     * none comes. After Reset the event masks are set again; under a host stack, a Reset counts as a fault.
     */
    @Override
    Pending<Reply> send(Command command);

    /**
     * Switches an AIROC chip and the port to another speed, and checks that the chip answers there. This blocks, and
     * the line must be idle. Recovery returns to this speed.
     *
     * @throws ControllerException {@code BAUD_FAILED} if the chip was found again at some other speed. Its cause has
     *     the kind {@code UNSUPPORTED} if the chip or the adapter merely declined
     */
    void changeBaud(int baud);

    /** Hears every event except replies to commands and Number Of Completed Packets. */
    Registration onEvent(Consumer<? super Event> listener);

    /** Hears each time that the controller is lost, with all its links. */
    Registration onFault(Consumer<? super ControllerException> listener);

    /** Hears each time that recovery has brought the controller back. */
    Registration onRecovery(Consumer<? super ControllerInfo> listener);

    /** Completes on {@link #close()}, or fails with the fault that ended a controller which is not brought back. */
    Pending<Void> closed();

    long metric(HciMetric metric);

    /** Why the capture stopped early, if it did. */
    Optional<BluetoothException> captureFailure();

    /**
     * Resets the chip, returns it to the speed at which it was found, and closes port and capture, within 2 s. On the
     * stack's thread it does not wait.
     */
    @Override
    void close();
}
