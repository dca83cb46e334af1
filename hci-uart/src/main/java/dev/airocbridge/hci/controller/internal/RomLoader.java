package dev.airocbridge.hci.controller.internal;

import dev.airocbridge.hci.airoc.Chip;
import dev.airocbridge.hci.airoc.internal.ChipQueries;
import dev.airocbridge.hci.airoc.internal.VendorCommands;
import dev.airocbridge.hci.engine.HciEngine;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Reply;
import dev.airocbridge.hci.util.Bytes;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.slf4j.LoggerFactory;

/**
 * The download mode of a CYW20819 and its relatives. This loader answers its first Reset and no other, and never the
 * version. It goes on answering memory commands, so that is how it is found again. Blocks.
 */
public final class RomLoader {
    private static final Command READ_ROM_BYTE = VendorCommands.readRam(Chip.ROM_BYTE_ADDRESS, 1);

    /**
     * A command that brings the loader back in step, since it waits for ever for the rest of a partial command. It is
     * long enough to complete any other, and its remaining zeros start no new one. A loader that is in step ignores its
     * unassigned opcode.
     */
    private static final Command FILLER = Command.of(0x03FF, new byte[255]);

    /** What answers Read RAM. */
    enum Answer {
        LOADER,
        CONTROLLER,
        NOTHING
    }

    private RomLoader() {}

    /** Asks a chip that has just answered Reset whether it is a ROM loader. */
    static boolean isBehindReset(HciEngine engine) {
        return !ChipFinder.answers(engine, ChipFinder.VERSION, 1)
                && !ChipFinder.answers(engine, ChipFinder.RESET, 1)
                && ask(engine, ChipFinder.REPLY_TIME, 2) == Answer.LOADER;
    }

    /** Asks a chip that has ignored Reset whether it is a ROM loader. A loader is then ready for the next command. */
    static Answer ask(HciEngine engine, Duration replyTime, int tries) {
        Duration wire = Duration.ofSeconds(
                        (long) FILLER.toH4().length * engine.settings().bitsPerByte())
                .dividedBy(engine.settings().baud());
        ChipFinder.answers(engine, FILLER.withTimeout(wire.plus(replyTime.dividedBy(8))), 1);
        for (int i = 0; i < tries; i++) {
            if (romByte(engine, replyTime.dividedBy(2)).isPresent()) {
                // A controller that has only just started reads RAM too, but it also tells its version.
                return ChipFinder.answers(engine, ChipFinder.VERSION, 1) ? Answer.CONTROLLER : Answer.LOADER;
            }
        }
        return Answer.NOTHING;
    }

    /**
     * What the loader's chip may be, the likeliest first. Only for a chip that is known to be in the loader: Enter
     * Download Mode, whose reply names the part, would take a running chip there.
     */
    public static List<Chip> chips(HciEngine engine) {
        List<Chip> chips = ChipQueries.ask(
                        engine::send, VendorCommands.enterDownloadMode().withTimeout(ChipFinder.REPLY_TIME))
                .filter(Reply::isSuccess)
                .map(reply -> named(reply.returnParameters()))
                .filter(named -> !named.isEmpty())
                .or(() -> romByte(engine, ChipFinder.REPLY_TIME).map(Chip::withRomByte))
                .orElse(List.of());
        LoggerFactory.getLogger(RomLoader.class)
                .debug(
                        "{}: the ROM's loader answers, on {}",
                        engine.name(),
                        chips.isEmpty() ? "an unknown chip" : chips);
        return chips;
    }

    /**
     * The chips that the reply to Enter Download Mode names. The reply is not documented, so the part number is tried
     * at offsets 1 and 0.
     */
    private static List<Chip> named(byte[] reply) {
        return Chip.table().stream()
                .filter(chip -> reply.length > Integer.BYTES
                        && (chip.isCalled(String.valueOf(Bytes.i32(reply, 1)))
                                || chip.isCalled(String.valueOf(Bytes.i32(reply, 0)))))
                .toList();
    }

    private static Optional<Integer> romByte(HciEngine engine, Duration timeout) {
        return ChipQueries.ask(engine::send, READ_ROM_BYTE.withTimeout(timeout))
                .filter(reply -> reply.isSuccess() && reply.returnParameters().length == 1)
                .map(reply -> Bytes.u8(reply.returnParameters(), 0));
    }

    /**
     * The error for a chip that was found in download mode.
     *
     * @param evidence what the chip did, such as "ignores Read BD_ADDR"
     */
    static ControllerException inDownloadMode(HciEngine engine, String evidence) {
        return new ControllerException(
                ControllerException.Kind.DOWNLOAD_MODE,
                engine.name() + " " + evidence + ", which looks like download mode. Give it a patch with --firmware,"
                        + " program it with 'airoc firmware flash', or close the port and then reset the board."
                        + " In Java: ControllerOptions.withFirmware.");
    }
}
