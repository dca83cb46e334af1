package dev.airocbridge.hci.airoc.internal;

import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.util.Bytes;
import java.util.Optional;

/** Knows the vendor commands whose effect a power cycle does not undo. */
public final class DestructiveCommands {
    private static final int SECTOR_ERASE = 0xFF5E;
    private static final int COMMIT_BD_ADDR = 0xFC10;
    private static final int OTP_WRITE = 0xFDEC;

    private DestructiveCommands() {}

    /** What the command would destroy for good on an AIROC chip, if anything. */
    public static Optional<String> damage(Command command) {
        if (command.opcode() == Opcode.CHIP_ERASE.code() || command.opcode() == SECTOR_ERASE) {
            return Optional.of("erases flash");
        } else if (command.opcode() == COMMIT_BD_ADDR) {
            return Optional.of("writes an address into the factory section");
        } else if (command.opcode() == OTP_WRITE) {
            return Optional.of("writes one-time memory");
        }
        byte[] parameters = command.parameters();
        if (command.opcode() != Opcode.WRITE_RAM.code() || parameters.length <= Integer.BYTES) {
            return Optional.empty();
        }
        long from = Integer.toUnsignedLong(Bytes.i32(parameters, 0));
        return FlashPlan.layouts()
                .filter(flash -> flash.touchesFactory(from, parameters.length - Integer.BYTES))
                .findAny()
                .map(flash -> "may overwrite the factory section of the flash");
    }
}
