package dev.airocbridge.hci.airoc;

import dev.airocbridge.hci.airoc.internal.VendorCommands;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.CommandSender;
import dev.airocbridge.hci.spec.HciException;
import dev.airocbridge.hci.spec.Reply;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Require;
import java.util.Arrays;

/**
 * An AIROC chip's memory, by Read RAM and Write RAM. Nothing stops a write to the wrong place from crashing the chip.
 * The methods block, so they are for any thread but the stack's. Arrays are not kept.
 */
public final class Ram {
    private static final long END = 1L << 32;

    private Ram() {}

    /**
     * Reads memory, in as many commands as it takes.
     *
     * @throws HciException if the chip refuses; the message has the address
     */
    public static byte[] read(CommandSender chip, long address, int length) {
        requireRange(address, length);
        ByteWriter all = new ByteWriter();
        while (all.size() < length) {
            long next = address + all.size();
            int count = Math.min(VendorCommands.MAX_RAM_BYTES, length - all.size());
            Reply reply = execute(chip, VendorCommands.readRam(next, count), next);
            all.bytes(new ByteReader(reply.returnParameters()).bytes(count));
        }
        return all.toArray();
    }

    /**
     * Writes memory, in as many commands as it takes.
     *
     * @throws HciException if the chip refuses; the message has the address, and all before it is written
     */
    public static void write(CommandSender chip, long address, byte[] data) {
        requireRange(address, data.length);
        for (int at = 0; at < data.length; at += VendorCommands.MAX_RAM_BYTES) {
            byte[] part = Arrays.copyOfRange(data, at, Math.min(data.length, at + VendorCommands.MAX_RAM_BYTES));
            execute(chip, VendorCommands.writeRam(address + at, part), address + at);
        }
    }

    private static Reply execute(CommandSender chip, Command command, long address) {
        Reply reply = chip.send(command).await();
        if (!reply.isSuccess()) {
            throw new HciException(
                    "the chip refused " + command + " at " + VendorCommands.hex(address), reply.status());
        }
        return reply;
    }

    private static void requireRange(long address, int length) {
        Require.that(address >= 0 && length >= 0 && address <= END - length, "the range must lie within 32 bits");
    }
}
