package dev.airocbridge.emulator.internal.hci;

import dev.airocbridge.hci.error.MalformedPacketException;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/** The commands that a chip carries out in its present mode. What it claims to support is read from here too. */
public final class CommandTable {
    private final Map<Integer, Entry> entries = new HashMap<>();
    private final HostInterface host;

    private record Entry(Op op, Consumer<Call> handler) {}

    public CommandTable(HostInterface host) {
        this.host = host;
    }

    public void on(Op op, Consumer<Call> handler) {
        entries.put(op.opcode, new Entry(op, handler));
    }

    public boolean knows(int opcode) {
        return entries.containsKey(opcode);
    }

    /** The Supported Commands bitmap, Core Vol 4, Part E, 6.27. */
    public byte[] supportedCommands() {
        byte[] bits = new byte[64];
        for (Entry entry : entries.values()) {
            if (entry.op.octet >= 0) {
                bits[entry.op.octet] = (byte) (bits[entry.op.octet] | 1 << entry.op.bit);
            }
        }
        return bits;
    }

    public void execute(int opcode, byte[] parameters) {
        Entry entry = entries.get(opcode);
        if (entry == null) {
            host.commandComplete(opcode, Status.UNKNOWN_COMMAND, new byte[0]);
            return;
        }
        Call call = new Call(host, entry.op, parameters);
        try {
            int due = entry.op.parameterLength;
            if (due >= 0 && parameters.length != due) {
                throw Refusal.invalid(parameters.length + " parameter bytes instead of " + due);
            }
            entry.handler.accept(call);
            call.answer();
        } catch (MalformedPacketException e) {
            host.breach(entry.op + ": the parameters are cut short");
            call.finish(Status.INVALID_PARAMETERS);
        } catch (Refusal refusal) {
            call.finish(call.judge(refusal));
        }
    }

    /** Answers with an error, in the form that belongs to the command. */
    public void refuse(int opcode, byte[] parameters, int status) {
        Entry entry = entries.get(opcode);
        if (entry == null || status == Status.UNKNOWN_COMMAND) {
            host.commandComplete(opcode, status, new byte[0]);
        } else {
            new Call(host, entry.op, parameters).finish(status);
        }
    }
}
