package dev.airocbridge.hci.port.internal;

import static dev.airocbridge.hci.port.internal.TelnetDecoder.DO;
import static dev.airocbridge.hci.port.internal.TelnetDecoder.DONT;
import static dev.airocbridge.hci.port.internal.TelnetDecoder.IAC;
import static dev.airocbridge.hci.port.internal.TelnetDecoder.SB;
import static dev.airocbridge.hci.port.internal.TelnetDecoder.SE;
import static dev.airocbridge.hci.port.internal.TelnetDecoder.WILL;
import static dev.airocbridge.hci.port.internal.TelnetDecoder.WONT;

import java.io.ByteArrayOutputStream;
import java.util.BitSet;

/**
 * Our side of Telnet's Com Port Control Option (RFC 2217): the commands that wait to be sent, and what the server has
 * said so far. It does no I/O. Safe for any thread.
 */
public final class ComPortState implements TelnetDecoder.Listener {
    static final int COM_PORT = 44;
    static final int SET_BAUDRATE = 1;
    static final int SET_DATASIZE = 2;
    static final int SET_PARITY = 3;
    static final int SET_STOPSIZE = 4;
    static final int SET_CONTROL = 5;
    static final int NOTIFY_MODEMSTATE = 7;
    static final int SET_MODEMSTATE_MASK = 11;

    private static final int FLOWCONTROL_SUSPEND = 8;
    private static final int FLOWCONTROL_RESUME = 9;
    /** A server's command code is the client's plus this. */
    private static final int FROM_SERVER = 100;

    private static final int BINARY = 0;
    private static final int SUPPRESS_GO_AHEAD = 3;

    private final ByteArrayOutputStream unsent = new ByteArrayOutputStream();
    /** The negotiations already sent. Each goes out once at most, so that no server can cause a loop. */
    private final BitSet said = new BitSet();

    private final long[] answers = new long[SET_MODEMSTATE_MASK + 1];
    private final int[] values = new int[SET_MODEMSTATE_MASK + 1];
    private volatile boolean hasUnsent;
    private volatile boolean suspended;
    private boolean greeted;
    private boolean agreed;
    private boolean refused;

    public ComPortState() {
        say(WILL, BINARY);
        say(DO, BINARY);
        say(WILL, SUPPRESS_GO_AHEAD);
        say(DO, SUPPRESS_GO_AHEAD);
        say(WILL, COM_PORT);
    }

    @Override
    public synchronized void onNegotiation(int verb, int option) {
        greeted = true;
        boolean wanted = option == BINARY || option == SUPPRESS_GO_AHEAD || option == COM_PORT;
        if (verb == WILL) {
            say(wanted ? DO : DONT, option);
        } else if (verb == DO) {
            say(wanted ? WILL : WONT, option);
            agreed |= option == COM_PORT;
        } else {
            refused |= option == BINARY || (option == COM_PORT && verb == DONT);
        }
    }

    private void say(int verb, int option) {
        int key = (verb - WILL) << 8 | option;
        if (!said.get(key)) {
            said.set(key);
            queue(IAC, verb, option);
        }
    }

    @Override
    public synchronized void onSubnegotiation(byte[] bytes) {
        int command = bytes.length < 2 || bytes[0] != COM_PORT ? -1 : bytes[1] - FROM_SERVER;
        if (command == FLOWCONTROL_SUSPEND || command == FLOWCONTROL_RESUME) {
            suspended = command == FLOWCONTROL_SUSPEND;
        } else if (command > 0 && command < answers.length && bytes.length == 2 + sizeOf(command)) {
            answers[command]++;
            values[command] = 0;
            for (int i = 2; i < bytes.length; i++) {
                values[command] = values[command] << 8 | (bytes[i] & 0xFF);
            }
        }
    }

    private static int sizeOf(int command) {
        return command == SET_BAUDRATE ? Integer.BYTES : 1;
    }

    /** Queues a command. Its value is big-endian. */
    synchronized void request(int command, int value) {
        queue(IAC, SB, COM_PORT, command);
        for (int shift = 8 * (sizeOf(command) - 1); shift >= 0; shift -= 8) {
            int part = value >> shift & 0xFF;
            queue(part);
            if (part == IAC) {
                queue(IAC);
            }
        }
        queue(IAC, SE);
    }

    private void queue(int... bytes) {
        for (int value : bytes) {
            unsent.write(value);
        }
        hasUnsent = true;
    }

    boolean hasUnsent() {
        return hasUnsent;
    }

    public synchronized byte[] takeUnsent() {
        byte[] bytes = unsent.toByteArray();
        unsent.reset();
        hasUnsent = false;
        return bytes;
    }

    /** How often the server has answered this command. */
    synchronized long answers(int command) {
        return answers[command];
    }

    /** The value in the server's last answer to this command. */
    synchronized int value(int command) {
        return values[command];
    }

    synchronized boolean hasGreeted() {
        return greeted;
    }

    synchronized boolean hasAgreed() {
        return agreed;
    }

    /** Whether the server has refused the Com Port Control Option or binary transmission. */
    synchronized boolean hasRefused() {
        return refused;
    }

    boolean isSuspended() {
        return suspended;
    }
}
