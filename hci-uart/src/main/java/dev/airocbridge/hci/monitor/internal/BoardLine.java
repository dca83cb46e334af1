package dev.airocbridge.hci.monitor.internal;

import dev.airocbridge.hci.controller.BoardReset;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.port.ByteChannel;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.port.internal.LineControl;
import java.io.IOException;
import java.time.Duration;

/** The monitor's open port with its settings, which outlast a reset that takes the port away. Safe for any thread. */
public final class BoardLine {
    private static final Duration COMEBACK_TIME = Duration.ofSeconds(10);
    private static final Duration REOPEN_PAUSE = Duration.ofMillis(50);

    private final Port port;
    private volatile ByteChannel channel;
    private volatile LineSettings settings;
    private volatile boolean closed;
    private boolean resetting;
    private boolean lostInReset;

    /** Opens the port. */
    public BoardLine(Port port, LineSettings settings) {
        this.port = port;
        this.settings = settings;
        channel = port.open(settings);
    }

    String name() {
        return port.name();
    }

    ByteChannel channel() {
        return channel;
    }

    int baud() {
        return settings.baud();
    }

    /**
     * Sets the baud rate. Returns false if the adapter refuses, or during a reset, since new settings would release
     * RTS.
     */
    synchronized boolean tune(int baud) {
        LineSettings next = settings.withBaud(baud);
        boolean accepted = !resetting && LineControl.applyWithDetour(next, channel::configure);
        settings = accepted ? next : settings;
        return accepted;
    }

    /** Gives the board a normal start, and blocks meanwhile. Returns whether the port had to be opened again. */
    public boolean reset(BoardReset reset) {
        setResetting(true);
        try {
            reset.restart(port, channel, settings, BoardReset.Mode.NORMAL);
        } finally {
            setResetting(false);
        }
        if (!takeLoss()) {
            return false;
        }
        channel.close();
        channel = reopen();
        if (closed) {
            channel.close();
        }
        return true;
    }

    /** Opens the port again, with retries. A reset that cuts a kit's USB power takes its port away for a while. */
    private ByteChannel reopen() {
        long deadline = port.timebase().nanoTime() + COMEBACK_TIME.toNanos();
        while (true) {
            try {
                return port.open(settings);
            } catch (ControllerException e) {
                if (closed || port.timebase().nanoTime() >= deadline) {
                    throw new ControllerException(
                            e.kind(), "the reset took the port away, and it is not back: " + e.getMessage(), e);
                }
                port.timebase().sleep(REOPEN_PAUSE);
            }
        }
    }

    private synchronized void setResetting(boolean on) {
        resetting = on;
    }

    private synchronized boolean takeLoss() {
        boolean lost = lostInReset;
        lostInReset = false;
        return lost;
    }

    /** Notes that reading has failed, and returns whether closing or a reset explains it. */
    synchronized boolean expectsLoss() {
        lostInReset |= resetting;
        return closed || resetting;
    }

    ControllerException lost(IOException cause) {
        return new ControllerException(
                Kind.PORT_LOST,
                name() + " was lost (" + cause.getMessage()
                        + "). Check the board's power, and the cable or the network.",
                cause);
    }

    boolean isClosed() {
        return closed;
    }

    void close() {
        closed = true;
        channel.close();
    }
}
