package dev.airocbridge.hci.controller.internal;

import dev.airocbridge.hci.controller.BoardReset.Mode;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.engine.HciEngine;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import java.util.EnumSet;
import java.util.Set;
import java.util.function.Function;
import org.slf4j.LoggerFactory;

/** Decides when a board's reset is pulsed, as {@link ControllerOptions#withReset} promises. Blocks. */
public final class ResetPolicy {
    private static final Set<Kind> CURABLE = EnumSet.of(
            Kind.SILENT, Kind.NOT_HCI, Kind.DOWNLOAD_MODE, Kind.COMMAND_TIMEOUT, Kind.STALLED, Kind.UNACKNOWLEDGED);

    /** A count of attempts after which the next has no pulse: for a chip that has only obeyed a user's HCI Reset. */
    static final int CHIP_IS_WELL = -1;

    private static final int MOST_ATTEMPTS_BETWEEN_RESETS = 16;

    private ResetPolicy() {}

    /** Starts a board on a port that has just been opened. */
    public static <T> T open(Session session, ControllerOptions options, Function<HciEngine, T> start) {
        if (options.reset().isEmpty()) {
            return start.apply(session.engine());
        }
        if (options.firmware().isEmpty() && !options.resetsFirst()) {
            try {
                return start.apply(session.engine());
            } catch (ControllerException e) {
                if (!CURABLE.contains(e.kind())) {
                    throw e;
                }
                LoggerFactory.getLogger(ResetPolicy.class)
                        .warn(
                                "resetting the board on {}, which does not start as it is",
                                options.port().name());
            }
        }
        session.resetBoard(modeFor(options));
        return start.apply(session.engine());
    }

    /**
     * Starts a board that was lost. Attempts may go on all night, so resets become rarer, to spare a relay. A reset
     * that fails is no reason to give up a board that may start without one.
     *
     * @param attempt counts from 1, or from 0 after {@link #CHIP_IS_WELL}
     */
    static <T> T recover(Session session, ControllerOptions options, int attempt, Function<HciEngine, T> start) {
        boolean due = attempt > 0 && (Integer.bitCount(attempt) == 1 || attempt % MOST_ATTEMPTS_BETWEEN_RESETS == 0);
        try {
            if (due) {
                session.resetBoard(modeFor(options));
            }
        } catch (ControllerException e) {
            if (e.kind() != Kind.RESET_FAILED) {
                throw e;
            }
            LoggerFactory.getLogger(ResetPolicy.class).warn("going on without a reset: {}", e.getMessage());
        }
        return start.apply(session.engine());
    }

    /**
     * Does work on the flash in download mode, and then starts the board normally. The minidriver's own reboot cannot,
     * since RTS is asserted then. After a failure the chip stays in download mode, where it can be flashed again.
     *
     * @param success what to say of the work if only the last reset fails
     */
    public static <T> T inDownloadMode(Session session, String success, Function<HciEngine, T> work) {
        session.resetBoard(Mode.DOWNLOAD);
        T result = work.apply(session.engine());
        try {
            session.resetBoard(Mode.NORMAL);
        } catch (ControllerException e) {
            throw new BluetoothException(success + ", but " + e.getMessage(), e);
        }
        return result;
    }

    /** Every chip takes a patch in download mode, and some only there. */
    private static Mode modeFor(ControllerOptions options) {
        return options.firmware().isPresent() ? Mode.DOWNLOAD : Mode.NORMAL;
    }
}
