package dev.airocbridge.hci.port.internal;

import java.io.IOException;
import java.util.Arrays;

/** Separates a Telnet stream's data from its commands (RFC 854 and 855), however it is split. One thread at a time. */
public final class TelnetDecoder {
    /** The longest subnegotiation, with its option. RFC 2217 has only one of more than six bytes: a server's name. */
    public static final int MAX_SUBNEGOTIATION = 1024;

    static final int IAC = 0xFF;
    static final int DONT = 0xFE;
    static final int DO = 0xFD;
    static final int WONT = 0xFC;
    static final int WILL = 0xFB;
    static final int SB = 0xFA;
    static final int NOP = 0xF1;
    static final int SE = 0xF0;

    /** Receives the Telnet commands, in order. */
    public interface Listener {
        /** An option negotiation. The verb is WILL, WONT, DO or DONT. */
        void onNegotiation(int verb, int option);

        /** A complete subnegotiation. Its first byte is the option. */
        void onSubnegotiation(byte[] bytes);
    }

    private enum State {
        DATA,
        COMMAND,
        OPTION,
        SUBNEGOTIATION,
        COMMAND_IN_SUBNEGOTIATION
    }

    private final Listener listener;
    private final byte[] subnegotiation = new byte[MAX_SUBNEGOTIATION];
    private State state = State.DATA;
    private int verb;
    private int filled;

    public TelnetDecoder(Listener listener) {
        this.listener = listener;
    }

    /**
     * Moves the data among the first {@code length} bytes to the start of the array, and returns its size.
     *
     * @throws IOException if a subnegotiation is too long or is not ended, after which data cannot be told from commands
     */
    public int decode(byte[] bytes, int length) throws IOException {
        int data = 0;
        for (int i = 0; i < length; i++) {
            int value = bytes[i] & 0xFF;
            if (state == State.DATA ? value != IAC : state == State.COMMAND && value == IAC) {
                bytes[data++] = bytes[i];
                state = State.DATA;
            } else {
                state = next(value);
            }
        }
        return data;
    }

    private State next(int value) throws IOException {
        return switch (state) {
            case DATA -> State.COMMAND;
            case COMMAND -> {
                verb = value;
                filled = 0;
                // Any other command, such as NOP, has no argument and means nothing to a serial port.
                yield value >= WILL ? State.OPTION : value == SB ? State.SUBNEGOTIATION : State.DATA;
            }
            case OPTION -> {
                listener.onNegotiation(verb, value);
                yield State.DATA;
            }
            case SUBNEGOTIATION -> value == IAC ? State.COMMAND_IN_SUBNEGOTIATION : keep(value);
            case COMMAND_IN_SUBNEGOTIATION -> value == IAC ? keep(value) : finish(value);
        };
    }

    private State keep(int value) throws IOException {
        if (filled == MAX_SUBNEGOTIATION) {
            throw new IOException("the server sent a Telnet subnegotiation of more than " + filled + " bytes");
        }
        subnegotiation[filled++] = (byte) value;
        return State.SUBNEGOTIATION;
    }

    private State finish(int command) throws IOException {
        if (command != SE) {
            throw new IOException("the server began another Telnet command inside a subnegotiation");
        }
        listener.onSubnegotiation(Arrays.copyOf(subnegotiation, filled));
        return State.DATA;
    }

    /** Copies data to the start of the target with each 0xFF doubled, and returns the new size. */
    public static int escape(byte[] data, int offset, int length, byte[] target) {
        int size = 0;
        for (int i = offset; i < offset + length; i++) {
            target[size++] = data[i];
            if (data[i] == (byte) IAC) {
                target[size++] = data[i];
            }
        }
        return size;
    }
}
