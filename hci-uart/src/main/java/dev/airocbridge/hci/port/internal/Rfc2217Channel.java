package dev.airocbridge.hci.port.internal;

import static dev.airocbridge.hci.port.internal.ComPortState.NOTIFY_MODEMSTATE;
import static dev.airocbridge.hci.port.internal.ComPortState.SET_BAUDRATE;
import static dev.airocbridge.hci.port.internal.ComPortState.SET_CONTROL;
import static dev.airocbridge.hci.port.internal.ComPortState.SET_DATASIZE;
import static dev.airocbridge.hci.port.internal.ComPortState.SET_MODEMSTATE_MASK;
import static dev.airocbridge.hci.port.internal.ComPortState.SET_PARITY;
import static dev.airocbridge.hci.port.internal.ComPortState.SET_STOPSIZE;

import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.port.ByteChannel;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.util.Text;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A serial port behind an RFC 2217 server. A change of its settings returns once the server has made it. */
public final class Rfc2217Channel implements ByteChannel {
    /**
     * How long to wait for the server to speak first, as ser2net and pyserial do. Only a silent server is sent bytes
     * before it is known to be Telnet.
     */
    private static final Duration GREETING_TIME = Duration.ofSeconds(1);

    private static final Duration ANSWER_TIME = Duration.ofSeconds(3);
    private static final Duration LATE_ANSWER_TIME = Duration.ofMillis(200);
    private static final int LONGEST_QUOTE = 200;

    private static final int DATA_BITS = 8;
    private static final int ONE_STOP_BIT = 1;
    private static final int NO_FLOW_CONTROL = 1;
    private static final int HARDWARE_FLOW_CONTROL = 3;
    private static final int DTR_ON = 8;
    private static final int DTR_OFF = 9;
    private static final int RTS_ON = 11;
    private static final int RTS_OFF = 12;
    private static final int CTS = 0x10;
    private static final int CTS_CHANGED = 0x01;

    private final String name;
    private final ComPortState state = new ComPortState();
    private final TelnetLine line;
    private final boolean rts;
    private @Nullable LineSettings applied;
    private boolean rtsHeld;
    private volatile boolean hasModemLines;

    private Rfc2217Channel(String name, SocketLine socket, boolean rts) {
        this.name = name;
        this.rts = rts;
        line = new TelnetLine(socket, state);
    }

    /**
     * Takes over a connected socket, and closes it on failure.
     *
     * @throws ControllerException if the server does not speak RFC 2217, or has no serial port to give
     */
    public static Rfc2217Channel open(String name, SocketLine socket, LineSettings settings, boolean dtr, boolean rts) {
        Rfc2217Channel channel = new Rfc2217Channel(name, socket, rts);
        try {
            channel.negotiate();
            channel.setUp(settings, dtr);
            return channel;
        } catch (IOException e) {
            socket.close();
            throw channel.turnedAway(e);
        } catch (RuntimeException e) {
            socket.close();
            throw e;
        }
    }

    private void negotiate() throws IOException {
        awaitUnlessInterrupted(state::hasGreeted, GREETING_TIME);
        line.sendCommands();
        awaitUnlessInterrupted(() -> state.hasAgreed() || state.hasRefused(), ANSWER_TIME);
        if (!state.hasGreeted()) {
            throw unusable("does not speak Telnet. For a raw port, or 'airoc bridge', write tcp:HOST:PORT.");
        } else if (!state.hasAgreed() || state.hasRefused()) {
            throw unusable("speaks Telnet, but not RFC 2217 with binary data. In ser2net, the accepter must be"
                    + " telnet(rfc2217).");
        }
    }

    private void awaitUnlessInterrupted(BooleanSupplier condition, Duration timeout) throws IOException {
        line.await(() -> condition.getAsBoolean() || Thread.currentThread().isInterrupted(), timeout);
        if (Thread.currentThread().isInterrupted()) {
            throw new CancellationException("interrupted");
        }
    }

    private void setUp(LineSettings settings, boolean dtr) throws IOException {
        state.request(SET_STOPSIZE, ONE_STOP_BIT);
        state.request(SET_MODEMSTATE_MASK, CTS | CTS_CHANGED);
        hasModemLines = control(dtr ? DTR_ON : DTR_OFF);
        if (!apply(settings)) {
            throw unusable("has a serial port that refuses " + settings.baud() + " baud.");
        }
        line.takeKept(); // the server's banner, and what came at the wrong speed
    }

    private ControllerException unusable(String why) {
        return new ControllerException(Kind.PORT_UNUSABLE, "the server at " + name + " " + why);
    }

    /**
     * The exception for a connection that ended while opening. ser2net explains why in a line of text, and hangs up.
     */
    private ControllerException turnedAway(IOException cause) {
        byte[] bytes = line.takeKept();
        String said = new String(bytes, 0, Math.min(bytes.length, LONGEST_QUOTE), StandardCharsets.UTF_8).strip();
        boolean busy = said.contains("in use");
        return new ControllerException(
                busy ? Kind.PORT_BUSY : Kind.PORT_MISSING,
                "cannot open " + name + ": " + cause.getMessage()
                        + (said.isEmpty() ? "" : ", after saying '" + Text.printable(said) + "'")
                        + (busy
                                ? ". Close the program that has the port open."
                                : ". Check that the board is plugged in there, and that nobody else has the port."),
                cause);
    }

    @Override
    public int read(byte[] buffer) throws IOException {
        return line.read(buffer);
    }

    @Override
    public void write(byte[] buffer, int length) throws IOException {
        line.write(buffer, length);
    }

    @Override
    public synchronized boolean configure(LineSettings settings) {
        try {
            return apply(settings);
        } catch (IOException e) {
            return true; // no speed was refused: the port is lost, as the next read or write reports
        }
    }

    /**
     * Applies the settings, and returns whether the speed was confirmed. The rest is not checked: a pty behind the
     * server takes no parity, and works all the same.
     */
    private boolean apply(LineSettings settings) throws IOException {
        long before = state.answers(SET_BAUDRATE);
        state.request(SET_BAUDRATE, settings.baud());
        if (applied == null || applied.parity() != settings.parity()) {
            state.request(
                    SET_PARITY,
                    switch (settings.parity()) {
                        case NONE -> 1;
                        case ODD -> 2;
                        case EVEN -> 3;
                    });
        }
        if (applied == null || rtsHeld || applied.flowControl() != settings.flowControl()) {
            applyFlowControl(settings.flowControl());
        }
        applied = settings;
        rtsHeld = false;
        awaitServer();
        return line.await(() -> state.answers(SET_BAUDRATE) > before, LATE_ANSWER_TIME)
                && LineControl.isNear(state.value(SET_BAUDRATE), settings.baud());
    }

    /** With flow control the driver owns RTS, so it is set by hand only before that begins and after it ends. */
    private void applyFlowControl(boolean on) throws IOException {
        if (!on) {
            state.request(SET_CONTROL, NO_FLOW_CONTROL);
            state.request(SET_CONTROL, rts ? RTS_ON : RTS_OFF);
            return;
        }
        state.request(SET_CONTROL, RTS_ON);
        if (control(HARDWARE_FLOW_CONTROL) && state.value(SET_CONTROL) == NO_FLOW_CONTROL) {
            LoggerFactory.getLogger(Rfc2217Channel.class)
                    .warn("{}: the server refuses RTS/CTS flow control, so bytes may be lost at high speeds", name);
        }
    }

    @Override
    public synchronized boolean setRts(boolean on) {
        rtsHeld = true;
        return setLine(on ? RTS_ON : RTS_OFF);
    }

    @Override
    public synchronized boolean setDtr(boolean on) {
        return setLine(on ? DTR_ON : DTR_OFF);
    }

    private boolean setLine(int value) {
        try {
            return control(value);
        } catch (IOException e) {
            return false;
        }
    }

    /** Sends SET-CONTROL, and returns whether the server answered. ser2net does not for a line that its port lacks. */
    private boolean control(int value) throws IOException {
        long before = state.answers(SET_CONTROL);
        state.request(SET_CONTROL, value);
        awaitServer();
        return state.answers(SET_CONTROL) > before;
    }

    /**
     * Sends the queued commands, and waits until the server has handled them. It may not answer a command that fails,
     * so they are followed by SET-DATASIZE, which cannot fail.
     */
    private void awaitServer() throws IOException {
        long before = state.answers(SET_DATASIZE);
        state.request(SET_DATASIZE, DATA_BITS);
        line.sendCommands();
        if (!line.await(() -> state.answers(SET_DATASIZE) > before, ANSWER_TIME)) {
            throw line.fail(new IOException(
                    "the server did not confirm the port's settings in " + ANSWER_TIME.toSeconds() + " s"));
        }
    }

    @Override
    public boolean isRemote() {
        return true;
    }

    @Override
    public boolean isHeldOff() {
        return hasModemLines && state.answers(NOTIFY_MODEMSTATE) > 0 && (state.value(NOTIFY_MODEMSTATE) & CTS) == 0;
    }

    @Override
    public void close() {
        line.fail(new IOException("the port is closed"));
    }
}
