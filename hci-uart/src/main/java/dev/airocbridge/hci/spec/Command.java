package dev.airocbridge.hci.spec;

import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.hci.util.Require;
import java.time.Duration;

/** An HCI command and the time allowed for its reply, Core Vol 4, Part E, 5.4.1. Immutable: arrays are copied. */
public final class Command {
    private static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(2);

    private final int opcode;
    private final byte[] parameters;
    private final Duration timeout;

    private Command(int opcode, byte[] parameters, Duration timeout) {
        this.opcode = opcode;
        this.parameters = parameters;
        this.timeout = timeout;
    }

    public static Command of(Opcode opcode, byte... parameters) {
        return of(opcode.code(), parameters);
    }

    public static Command of(int opcode, byte... parameters) {
        Require.inRange("an opcode", opcode, 1, 0xFFFF);
        Require.inRange("the length of a command's parameters", parameters.length, 0, 255);
        return new Command(opcode, parameters.clone(), DEFAULT_TIMEOUT);
    }

    /** A command with its parameters in hex, as {@link #of(int, String)} reads them. */
    public static Command of(Opcode opcode, String hexParameters) {
        return of(opcode.code(), hexParameters);
    }

    /**
     * A command with its parameters in hex, in the order in which they are sent: {@code "01 A0 ff"}, {@code "01:A0:FF"}
     * or {@code "0x01a0ff"}. An empty text means no parameters.
     *
     * @throws IllegalArgumentException if the text is not hex, or has more than 255 bytes
     */
    public static Command of(int opcode, String hexParameters) {
        return of(opcode, Bytes.parseHex(hexParameters));
    }

    /**
     * Sets how long the reply may take, counted from when the command reaches the head of the queue. The default is 2
     * s.
     */
    public Command withTimeout(Duration newTimeout) {
        return new Command(opcode, parameters, newTimeout);
    }

    public int opcode() {
        return opcode;
    }

    public byte[] parameters() {
        return parameters.clone();
    }

    public Duration timeout() {
        return timeout;
    }

    /** The whole packet, with its H4 type byte. */
    public byte[] toH4() {
        return new ByteWriter()
                .u8(1)
                .u16(opcode)
                .u8(parameters.length)
                .bytes(parameters)
                .toArray();
    }

    /** The command's name only, as its parameters can hold keys. */
    @Override
    public String toString() {
        return Opcode.describe(opcode);
    }
}
