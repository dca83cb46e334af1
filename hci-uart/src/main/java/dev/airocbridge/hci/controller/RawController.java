package dev.airocbridge.hci.controller;

import dev.airocbridge.hci.airoc.FlashCopy;
import dev.airocbridge.hci.airoc.FlashJob;
import dev.airocbridge.hci.airoc.FlashRead;
import dev.airocbridge.hci.airoc.FlashReport;
import dev.airocbridge.hci.airoc.PatchReport;
import dev.airocbridge.hci.controller.internal.BaudSwitch;
import dev.airocbridge.hci.controller.internal.FlashDownload;
import dev.airocbridge.hci.controller.internal.FlashUpload;
import dev.airocbridge.hci.controller.internal.ResetPolicy;
import dev.airocbridge.hci.controller.internal.Session;
import dev.airocbridge.hci.controller.internal.Startup;
import dev.airocbridge.hci.engine.HciEngine;
import dev.airocbridge.hci.engine.HciListener;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.CommandSender;
import dev.airocbridge.hci.spec.Event;
import dev.airocbridge.hci.spec.Reply;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.Timebase;
import dev.airocbridge.hci.time.internal.Closing;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Listeners;
import dev.airocbridge.hci.util.Require;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;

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
     * <p>The chip is asked for its version first, so that a running one is not reset. A CYW20819 that has just entered
     * download mode takes nothing before Reset: open it with {@link #openWithReset}.
     *
     * @throws ControllerException with the cause and what to try
     */
    public static RawController open(ControllerOptions options) {
        return open(options, false);
    }

    /**
     * Like {@link #open}, but the chip is found with Reset, and nothing is sent before that. With H5 or a patch in the
     * options it is the same as {@link #open}. See {@link #resetReply}.
     */
    public static RawController openWithReset(ControllerOptions options) {
        return open(options, true);
    }

    private static RawController open(ControllerOptions options, boolean reset) {
        Session session = Session.open(options);
        try {
            return new RawController(
                    session, ResetPolicy.open(session, options, engine -> Startup.reach(engine, options, reset)));
        } catch (RuntimeException | Error e) {
            session.close();
            throw e;
        }
    }

    /**
     * Programs a chip's flash, checks each range by CRC, and reboots the chip. The image goes at the working speed of
     * the options. This blocks. After an interrupt the chip is rebooted too, with a half-written application made
     * unbootable, so that it can be flashed again at once. With a {@linkplain ControllerOptions#withReset reset}, the
     * board is put into download mode first, and given a normal start at the end.
     *
     * @throws BluetoothException if the image does not suit the chip, a write is refused or a CRC differs; the chip is
     *     then not rebooted. Also if only the capture failed, which the message then says
     * @throws IllegalArgumentException if the options ask for H5, a patch or an address
     */
    public static FlashReport flash(ControllerOptions options, FlashJob job) {
        return throughMinidriver(options, "programmed", engine -> FlashDownload.run(engine, options, job));
    }

    /**
     * Copies flash from a chip at the working speed of the options, has the chip confirm the copy by CRC, and reboots the
     * chip. This blocks.
     *
     * @throws BluetoothException if the chip's flash is not known and no range is given, or the CRC differs
     * @throws IllegalArgumentException if the range is not in the flash, or the options ask for H5, a patch or an address
     */
    public static FlashCopy readFlash(ControllerOptions options, FlashRead job) {
        return throughMinidriver(options, "read", engine -> FlashUpload.run(engine, options, job));
    }

    private static <T> T throughMinidriver(ControllerOptions options, String done, Function<HciEngine, T> work) {
        Require.that(options.transport() == TransportKind.H4, "flash is " + done + " over H4 only");
        Require.that(
                options.firmware().isEmpty() && options.address().isEmpty(),
                "a patch or an address would not outlast the reboot that ends the work on the flash");
        Session session = Session.open(options);
        String success = "the flash is " + done + " and its CRC is right";
        T result;
        try (session) {
            result = ResetPolicy.inDownloadMode(
                    session, success, engine -> engine.retryingBusy(() -> work.apply(engine)));
        }
        session.captureFailure().ifPresent(failure -> {
            throw new BluetoothException(success + ", but " + failure.getMessage(), failure);
        });
        return result;
    }

    @Override
    public Pending<Reply> send(Command command) {
        if (!reached.isRomLoader()) {
            return session.engine().send(command);
        }
        Pending<Reply> result = session.engine().loop().newPending();
        session.engine().send(command).whenComplete((reply, failure) -> {
            if (failure == null) {
                result.complete(reply);
            } else {
                result.completeExceptionally(inLoader(command, EventLoop.unwrap(failure)));
            }
        });
        return result;
    }

    private Throwable inLoader(Command command, Throwable failure) {
        return failure instanceof ControllerException silence && silence.kind() == Kind.COMMAND_TIMEOUT
                ? new ControllerException(
                        silence.kind(),
                        session.engine().name() + " did not answer " + command + ". It was found in download mode,"
                                + " which answers one Reset and then only memory commands such as Read RAM. It has had"
                                + " that Reset, and is ready for firmware.",
                        silence)
                : failure;
    }

    /** The reply to the Reset with which the chip was found over H4, if it was. */
    public Optional<Reply> resetReply() {
        return reached.resetReply();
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

    /** Warnings for the user about problems that did not stop opening. */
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
