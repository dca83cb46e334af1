package dev.airocbridge.emulator.internal.hci;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;
import java.util.Arrays;
import java.util.Locale;

/** One command being carried out: its parameters, read in order with their limits, and its reply. */
public final class Call {
    private final HostInterface host;
    private final Op op;
    private final byte[] parameters;
    private final ByteReader in;
    private final ByteWriter out = new ByteWriter();
    private boolean answered;
    private boolean echoes = true;

    Call(HostInterface host, Op op, byte[] parameters) {
        this.host = host;
        this.op = op;
        this.parameters = parameters;
        this.in = new ByteReader(parameters);
        out.bytes(Arrays.copyOf(parameters, op.echoLength));
    }

    public ByteReader in() {
        return in;
    }

    /** The return parameters after the status, and after the handle or address where that is repeated. */
    public ByteWriter out() {
        return out;
    }

    public int u8(String name, int least, int most) {
        return inRange(name, in.u8(), least, most);
    }

    public int u16(String name, int least, int most) {
        return inRange(name, in.u16(), least, most);
    }

    public boolean flag(String name) {
        return u8(name, 0, 1) == 1;
    }

    public int handle() {
        return u16("Connection_Handle", 0, 0x0EFF);
    }

    public Address address() {
        return Address.fromWire(in.bytes(6), Address.Type.PUBLIC);
    }

    /** Reads an address type of at most that code, and then the address. */
    public Address typedAddress(int highestType) {
        Address.Type type = Address.Type.of(u8("the address type", 0, highestType));
        return address().withType(type);
    }

    /** Refuses the command if parameter bytes are left over. For commands whose length varies. */
    public void requireEnd() {
        Refusal.invalidUnless(in.remaining() == 0, in.remaining() + " parameter bytes too many");
    }

    /** Reports success now, ahead of the events that the command causes. Otherwise that happens on return. */
    public void answer() {
        finish(Status.SUCCESS);
    }

    /** Records the refusal if it is a breach, and returns its status. */
    public int judge(Refusal refusal) {
        if (refusal.breach) {
            host.breach(op + ": " + refusal.getMessage());
        }
        return refusal.status;
    }

    /** A refusal will carry zeros where the command's handle is usually repeated. */
    public void omitEcho() {
        echoes = false;
    }

    void finish(int status) {
        if (answered) {
            return;
        }
        answered = true;
        if (op.returnLength < 0) {
            host.commandStatus(op.opcode, status);
        } else if (status == Status.SUCCESS) {
            host.commandComplete(op.opcode, status, out.toArray());
        } else {
            byte[] echo = Arrays.copyOf(parameters, echoes ? op.echoLength : 0);
            host.commandComplete(op.opcode, status, Arrays.copyOf(echo, op.returnLength));
        }
    }

    private static int inRange(String name, int value, int least, int most) {
        if (value < least || value > most) {
            throw Refusal.invalid(
                    String.format(Locale.ROOT, "%s is 0x%X, outside 0x%X to 0x%X", name, value, least, most));
        }
        return value;
    }
}
