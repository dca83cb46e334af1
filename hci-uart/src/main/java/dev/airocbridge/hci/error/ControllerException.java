package dev.airocbridge.hci.error;

import org.jspecify.annotations.Nullable;

/**
 * The port or the controller cannot be reached, is not in HCI mode, or was lost. The message says what to try. Safe for
 * any thread.
 */
public final class ControllerException extends BluetoothException {
    /** What went wrong. Later releases may add constants. */
    public enum Kind {
        PORT_MISSING,
        PORT_BUSY,
        PORT_FORBIDDEN,
        /** The path is no serial port, or the driver refused the line settings. */
        PORT_UNUSABLE,
        /** The adapter was unplugged, or the TCP peer went away. */
        PORT_LOST,
        /** Nothing answered at any speed that was tried. */
        SILENT,
        /** Something answers, but not as an HCI controller does. */
        NOT_HCI,
        /** The chip is in autobaud mode, where it takes firmware and little else. */
        DOWNLOAD_MODE,
        /** The controller has no LE, or lacks a command that is needed. */
        UNSUPPORTED,
        /** The controller could not be reached at the speed that was asked for. */
        BAUD_FAILED,
        /** A command got no reply. */
        COMMAND_TIMEOUT,
        /** Flow control has blocked a write for too long. */
        STALLED,
        /** Bytes went missing on an H4 line. */
        FRAMING_LOST,
        /** The controller sent a Hardware Error event. */
        HARDWARE_ERROR,
        /** The controller restarted and has forgotten its links. */
        RESET,
        /** An H5 frame stayed unacknowledged after every retransmission. */
        UNACKNOWLEDGED,
        /** The application closed the controller. */
        CLOSED,
        /** The board's reset could not be pulsed: the reset command failed or hung, or the port has no DTR. */
        RESET_FAILED
    }

    private final Kind kind;

    public ControllerException(Kind kind, String message) {
        this(kind, message, null);
    }

    public ControllerException(Kind kind, String message, @Nullable Throwable cause) {
        super(message, cause);
        this.kind = kind;
    }

    public Kind kind() {
        return kind;
    }
}
