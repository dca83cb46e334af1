package dev.airocbridge.gap.internal.codec;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Event;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The events of BR/EDR pairing, Core Vol 4, Part E, 7.7. They name the peer by its address, not by a handle. */
public enum PairingEvent {
    PIN_CODE_REQUEST(0x16, Opcode.PIN_CODE_REQUEST_NEGATIVE_REPLY),
    LINK_KEY_REQUEST(0x17, Opcode.LINK_KEY_REQUEST_NEGATIVE_REPLY),
    LINK_KEY_NOTIFICATION(0x18, null),
    IO_CAPABILITY_REQUEST(0x31, Opcode.IO_CAPABILITY_REQUEST_NEGATIVE_REPLY),
    IO_CAPABILITY_RESPONSE(0x32, null),
    USER_CONFIRMATION_REQUEST(0x33, Opcode.USER_CONFIRMATION_REQUEST_NEGATIVE_REPLY),
    USER_PASSKEY_REQUEST(0x34, Opcode.USER_PASSKEY_REQUEST_NEGATIVE_REPLY),
    REMOTE_OOB_DATA_REQUEST(0x35, Opcode.REMOTE_OOB_DATA_REQUEST_NEGATIVE_REPLY),
    SIMPLE_PAIRING_COMPLETE(0x36, null),
    USER_PASSKEY_NOTIFICATION(0x3B, null);

    private static final int ADDRESS_SIZE = 6;

    private final int code;
    private final @Nullable Opcode negativeReply;

    PairingEvent(int code, @Nullable Opcode negativeReply) {
        this.code = code;
        this.negativeReply = negativeReply;
    }

    public static Optional<PairingEvent> of(Event event) {
        return Arrays.stream(values()).filter(kind -> kind.code == event.code()).findFirst();
    }

    /** The event's parameters other than the address. */
    public ByteReader dataOf(Event event) {
        return new ByteReader(event.parameters()).skip(this == SIMPLE_PAIRING_COMPLETE ? 0 : ADDRESS_SIZE);
    }

    public Address peerOf(Event event) {
        ByteReader in = new ByteReader(event.parameters()).skip(this == SIMPLE_PAIRING_COMPLETE ? 1 : 0);
        return Address.fromWire(in.bytes(ADDRESS_SIZE), Address.Type.PUBLIC);
    }

    /** The command that says no, if the event asks a question. */
    public Optional<Command> refusal(Address peer) {
        ByteWriter parameters = new ByteWriter().bytes(peer.toWire());
        if (this == IO_CAPABILITY_REQUEST) {
            parameters.u8(HciStatus.PAIRING_NOT_ALLOWED);
        }
        return Optional.ofNullable(negativeReply).map(opcode -> Command.of(opcode, parameters.toArray()));
    }
}
