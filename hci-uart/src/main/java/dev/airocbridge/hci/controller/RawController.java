package dev.airocbridge.hci.controller;

import dev.airocbridge.hci.airoc.FlashJob;
import dev.airocbridge.hci.airoc.FlashReport;
import dev.airocbridge.hci.airoc.PatchReport;
import dev.airocbridge.hci.controller.internal.BaudSwitch;
import dev.airocbridge.hci.controller.internal.FlashDownload;
import dev.airocbridge.hci.controller.internal.Session;
import dev.airocbridge.hci.controller.internal.Startup;
import dev.airocbridge.hci.engine.HciListener;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.CommandSender;
import dev.airocbridge.hci.spec.Event;
import dev.airocbridge.hci.spec.Reply;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.Timebase;
import dev.airocbridge.hci.time.internal.Closing;
import dev.airocbridge.hci.time.internal.Listeners;
import dev.airocbridge.hci.util.Require;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * A chip that answers but has not been started: for single commands, and for download mode. It is not reset on closing,
 * and on opening only if it takes firmware or answers nothing else, so what one program sets up is there for the next.
 *
 * <p>Safe for any thread. Listeners run on the stack's thread and must not wait.
 */
public final class RawController implements CommandSender, AutoCloseable {
    private final Session session;
    private final Startup.Reached reached;
    private final int workingBaud;
    private final Listeners<Event> listeners;
    private final Closing closing;

    private RawController(Session session, Startup.Reached reached) {
        this.session = session;
        this.reached = reached;
        this.workingBaud = line().baud();
        this.closing = new Closing(session.engine().loop().time(), this::shutDown);
        this.listeners = new Listeners<>(session.engine().loop());
        session.engine().setListener(new HciListener() {
            @Override
            public void onEvent(Event event) {
                listeners.fire(event);
            }

            @Override
            public void onFault(ControllerException fault) {
                // The next command fails with it.
            }
        });
    }

    /**
     * Finds the chip, and gives it the patch, speed and address of the options, if they have any. This blocks.
     *
     * @throws ControllerException with the cause and what to try
     */
    public static RawController open(ControllerOptions options) {
        Session session = Session.open(options);
        try {
            return new RawController(session, Startup.reach(session.engine(), options));
        } catch (RuntimeException | Error e) {
            session.close();
            throw e;
        }
    }

    /**
     * Programs a chip's flash, checks each range by CRC, and reboots the chip. The image goes at the working speed of
     * the options. This blocks.
     *
     * @throws BluetoothException if the image does not suit the chip, a write is refused or a CRC differs; the chip is
     *     then not rebooted. Also if only the capture failed, which the message then says
     * @throws IllegalArgumentException if the options ask for H5, a patch or an address
     */
    public static FlashReport flash(ControllerOptions options, FlashJob job) {
        Require.that(options.transport() == TransportKind.H4, "flash is programmed over H4 only");
        Require.that(
                options.firmware().isEmpty() && options.address().isEmpty(),
                "a patch or an address would not outlast the reboot that ends flashing");
        Session session = Session.open(options);
        FlashReport report;
        try (session) {
            report = FlashDownload.run(session.engine(), options, job);
        }
        session.captureFailure().ifPresent(failure -> {
            throw new BluetoothException("the flash is programmed and verified, but " + failure.getMessage(), failure);
        });
        return report;
    }

    @Override
    public Pending<Reply> send(Command command) {
        return session.engine().send(command);
    }

    /** Hears every event except replies to commands and Number Of Completed Packets. */
    public Registration onEvent(Consumer<? super Event> listener) {
        return listeners.add(listener);
    }

    /** The line settings in force. */
    public LineSettings line() {
        return session.engine().settings();
    }

    /** How the download of the options' firmware went, if they have any. */
    public Optional<PatchReport> patchReport() {
        return reached.patch();
    }

    /** What opening found amiss and went on from, in words for the user. */
    public List<String> warnings() {
        return reached.warnings();
    }

    public Timebase timebase() {
        return session.engine().loop().time();
    }

    /** Why the capture stopped early, if it did. */
    public Optional<BluetoothException> captureFailure() {
        return session.captureFailure();
    }

    /**
     * Returns the chip to the speed at which it was found, and closes port and capture. On the stack's thread it does
     * not wait.
     */
    @Override
    public void close() {
        closing.run();
    }

    private void shutDown() {
        try (session) {
            if (workingBaud != reached.foundAtBaud()) {
                BaudSwitch.leaveAt(session.engine(), reached.foundAtBaud());
            }
        }
    }
}
