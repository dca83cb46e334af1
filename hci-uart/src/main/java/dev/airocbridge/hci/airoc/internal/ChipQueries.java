package dev.airocbridge.hci.airoc.internal;

import dev.airocbridge.hci.airoc.Identity;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.CommandSender;
import dev.airocbridge.hci.spec.LocalVersion;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.spec.Reply;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.Text;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Optional;

/** Commands for a chip that may ignore them, as one in download mode does. Blocks. */
public final class ChipQueries {
    private static final int CONFIG_SIZE = 6;
    private static final Command VERSION =
            Command.of(Opcode.READ_LOCAL_VERSION_INFORMATION).withTimeout(Duration.ofSeconds(1));

    private ChipQueries() {}

    /** The reply, or nothing if the command's time runs out. */
    public static Optional<Reply> ask(CommandSender chip, Command command) {
        try {
            return Optional.of(chip.send(command).await());
        } catch (ControllerException e) {
            if (e.kind() != ControllerException.Kind.COMMAND_TIMEOUT) {
                throw e;
            }
            return Optional.empty();
        }
    }

    /**
     * Reads the version, the first command after Reset. It is tried twice, as some chips answer Reset before they
     * listen again.
     */
    public static LocalVersion version(CommandSender chip) {
        Reply reply = ask(chip, VERSION).orElseGet(() -> chip.send(VERSION).await());
        ByteReader in = new ByteReader(reply.check().returnParameters());
        return new LocalVersion(in.u8(), in.u16(), in.u8(), in.u16(), in.u16());
    }

    public static Address address(Reply reply) {
        return Address.fromWire(new ByteReader(reply.check().returnParameters()).bytes(6), Address.Type.PUBLIC);
    }

    /**
     * Reads the chip's identity. Only the version must be answered; {@code timeout} applies to each of the other
     * commands.
     */
    public static Identity identity(CommandSender chip, Duration timeout) {
        LocalVersion version = version(chip);
        Optional<Identity.Config> config = version.isAiroc()
                ? ask(chip, Command.of(Opcode.READ_VERBOSE_CONFIG).withTimeout(timeout))
                        .flatMap(ChipQueries::config)
                : Optional.empty();
        Optional<Address> address = ask(chip, Command.of(Opcode.READ_BD_ADDR).withTimeout(timeout))
                .filter(Reply::isSuccess)
                .map(ChipQueries::address);
        Optional<String> name = address.isEmpty()
                ? Optional.empty()
                : ask(chip, Command.of(Opcode.READ_LOCAL_NAME).withTimeout(timeout))
                        .map(ChipQueries::name);
        return new IdentityReplies(version, config, address, name);
    }

    private static Optional<Identity.Config> config(Reply reply) {
        ByteReader in = new ByteReader(reply.returnParameters());
        return reply.isSuccess() && in.remaining() >= CONFIG_SIZE
                ? Optional.of(new Identity.Config(in.u8(), in.u8(), in.u16(), in.u16()))
                : Optional.empty();
    }

    private static String name(Reply reply) {
        String padded = reply.isSuccess() ? new String(reply.returnParameters(), StandardCharsets.UTF_8) : "";
        int end = padded.indexOf('\0');
        return Text.printable(end < 0 ? padded : padded.substring(0, end));
    }
}
