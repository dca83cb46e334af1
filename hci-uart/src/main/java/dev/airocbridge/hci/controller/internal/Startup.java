package dev.airocbridge.hci.controller.internal;

import dev.airocbridge.hci.airoc.Identity;
import dev.airocbridge.hci.airoc.PatchReport;
import dev.airocbridge.hci.airoc.internal.ChipQueries;
import dev.airocbridge.hci.airoc.internal.DefaultAddresses;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.engine.HciEngine;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.error.MalformedPacketException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.ControllerInfo;
import dev.airocbridge.hci.spec.HciException;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.spec.LocalVersion;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.spec.Reply;
import dev.airocbridge.hci.transport.H4Transport;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Takes a controller from an unknown state to ready. Blocks. */
public final class Startup {
    private final HciEngine engine;
    private final ControllerOptions options;
    private final List<String> warnings = new ArrayList<>();
    private final @Nullable PatchReport earlier;
    private Supplier<Optional<PatchReport>> patch = Optional::empty;
    private int foundAt;

    /** A started controller, and the speed at which it was found, or to which its patch brought it. */
    public record Result(
            HciEngine engine,
            ControllerInfo info,
            int foundAtBaud,
            Optional<PatchReport> patch,
            List<String> warnings,
            boolean detectsRestart) {}

    /**
     * A chip that answers, and has been given only what the options ask for.
     *
     * @param resetReply the reply to the Reset that found it, if one did
     * @param isRomLoader whether it is a {@link RomLoader}
     */
    public record Reached(
            int foundAtBaud,
            Optional<PatchReport> patch,
            List<String> warnings,
            Optional<Reply> resetReply,
            boolean isRomLoader) {}

    private Startup(HciEngine engine, ControllerOptions options, @Nullable PatchReport earlier) {
        this.engine = engine;
        this.options = options;
        this.earlier = earlier;
    }

    /**
     * Starts the controller.
     *
     * @param earlier during recovery, the patch that the chip had before the fault
     */
    public static Result run(HciEngine engine, ControllerOptions options, @Nullable PatchReport earlier) {
        try {
            return engine.retryingBusy(new Startup(engine, options, earlier)::run);
        } catch (HciException | MalformedPacketException e) {
            throw new ControllerException(
                    Kind.NOT_HCI,
                    engine.name() + " answered Reset but failed to start: " + e.getMessage()
                            + ". It may run an application rather than HCI firmware; try 'airoc probe', or watch it"
                            + " with 'airoc monitor'.",
                    e);
        }
    }

    /**
     * Finds the chip for a {@code RawController}, and resets it only if that is necessary.
     *
     * @param reset whether the caller wants a Reset, which then comes first, as a fresh loader needs it
     */
    public static Reached reach(HciEngine engine, ControllerOptions options, boolean reset) {
        Startup startup = new Startup(engine, options, null);
        return reset ? startup.reach(true) : engine.retryingBusy(() -> startup.reach(false));
    }

    private Reached reach(boolean reset) {
        Optional<ChipFinder.Found> found = Optional.empty();
        if (options.firmware().isPresent()) {
            findAndPatch();
        } else if (options.transport() == TransportKind.H5) {
            link();
        } else if (reset) {
            found = Optional.of(ChipFinder.reset(engine, ChipFinder.speeds(options)));
        } else if (!ChipFinder.answers(engine, ChipFinder.VERSION, 2)) {
            found = Optional.of(findAfterVersion());
        }
        foundAt = engine.settings().baud();
        boolean loader = found.filter(chip -> chip.isRomLoader(engine)).isPresent();
        try {
            if (loader && options.address().isPresent()) {
                throw inRomLoader();
            } else if (!loader
                    && (options.baud().isPresent() || options.address().isPresent())) {
                Identity chip = Identity.read(engine::send);
                if (!chip.isDownloadMode() || options.address().isPresent()) {
                    configure(chip.version(), readAddress());
                }
            }
            Optional<PatchReport> report = patch.get();
            return new Reached(foundAt, report, List.copyOf(warnings), found.flatMap(ChipFinder.Found::reply), loader);
        } catch (BluetoothException | CancellationException e) {
            BaudSwitch.leaveAt(engine, foundAt);
            throw e;
        }
    }

    private ChipFinder.Found findAfterVersion() {
        try {
            return ChipFinder.reset(engine, ChipFinder.speeds(options));
        } catch (ControllerException e) {
            throw e.kind() != Kind.SILENT
                    ? e
                    : new ControllerException(
                            e.kind(),
                            e.getMessage() + " A chip that has just entered download mode takes nothing before Reset:"
                                    + " put it there again, and start with 'airoc hci reset'."
                                    + " In Java: RawController.openWithReset.",
                            e);
        }
    }

    private Result run() {
        findAndPatch();
        foundAt = engine.settings().baud();
        try {
            LocalVersion version = readVersion();
            LoggerFactory.getLogger(Startup.class).debug("{}: found at {} baud, {}", engine.name(), foundAt, version);
            Address address = configure(version, readAddress());
            DefaultAddresses.warning(version, address)
                    .filter(any -> options.address().isEmpty())
                    .ifPresent(warnings::add);
            Optional<PatchReport> report = patch.get();
            LoggerFactory.getLogger(Startup.class)
                    .debug(
                            "{}: reading the controller's capabilities at {} baud",
                            engine.name(),
                            engine.settings().baud());
            ControllerInfo info = Capabilities.read(engine, version, address);
            Capabilities.prepare(engine, info);
            boolean detectsRestart = options.transport() == TransportKind.H4
                    && Watchdog.canDetectRestart(engine, info); // on H5, a restarted chip sends SYNC
            engine.setStrict(true);
            LoggerFactory.getLogger(Startup.class)
                    .debug("{}: started as {}, over {}", engine.name(), address, options.transport());
            return new Result(engine, info, foundAt, report, List.copyOf(warnings), detectsRestart);
        } catch (BluetoothException | CancellationException e) {
            BaudSwitch.leaveAt(engine, foundAt);
            throw e;
        }
    }

    private void findAndPatch() {
        if (options.firmware().isPresent()) {
            Supplier<PatchReport> report =
                    new PatchDownload(engine, options, options.firmware().get(), warnings).run(earlier);
            patch = () -> Optional.of(report.get());
        } else if (options.transport() == TransportKind.H5) {
            link();
            engine.execute(Command.of(Opcode.RESET)).await();
        } else if (ChipFinder.reset(engine, ChipFinder.speeds(options)).reply().isEmpty()) {
            throw inRomLoader();
        }
        if (engine.settings().parity() != options.line().parity()) {
            warnings.add("H5 answered only with even parity; --parity even saves the search."
                    + " In Java: ControllerOptions.withLine.");
        }
    }

    /**
     * Establishes the H5 link, or recognises a ROM loader. A loader answers SYNC with Hardware Errors, and takes the
     * frame's end for the start of a command.
     */
    private void link() {
        try {
            H5Start.link(engine, options, H5Start.FIRST_WAIT, 0, ChipFinder.speeds(options));
        } catch (ControllerException e) {
            if (e.kind() == Kind.NOT_HCI && engine.fault().isEmpty()) {
                engine.useTransport(H4Transport::new);
                ChipFinder.tune(engine, options.line());
                if (RomLoader.ask(engine, ChipFinder.REPLY_TIME, 2) == RomLoader.Answer.LOADER) {
                    throw inRomLoader();
                }
            }
            throw e;
        }
    }

    /** Sets the working speed and the address, and returns the address that the chip then has. */
    private Address configure(LocalVersion version, Address found) {
        if (version.isAiroc() && engine.channel().isUart()) {
            BaudSwitch.toWorkingSpeed(engine, options, ChipFinder.VERSION, warnings);
        }
        Address wanted = options.address().orElse(found);
        if (!wanted.equals(found)) {
            writeAddress(version, wanted);
        }
        return wanted;
    }

    private void writeAddress(LocalVersion version, Address wanted) {
        if (!version.isAiroc()) {
            throw new BluetoothException(
                    engine.name() + " is not an AIROC chip, and HCI has no standard way to set a public address.");
        }
        Reply reply =
                engine.send(Command.of(Opcode.WRITE_BD_ADDR, wanted.toWire())).await();
        if (!reply.isSuccess()) {
            throw new BluetoothException(
                    "the chip refused the address " + wanted + ": " + HciStatus.describe(reply.status()));
        }
        if (!readAddress().equals(wanted)) {
            engine.execute(Command.of(Opcode.RESET)).await(); // Linux always resets here, so some chips may need it
            Address actual = readAddress();
            if (!actual.equals(wanted)) {
                throw new BluetoothException("the chip accepted the address " + wanted + " but keeps " + actual + ".");
            }
        }
    }

    private LocalVersion readVersion() {
        try {
            return ChipQueries.version(engine::send);
        } catch (ControllerException e) {
            throw e.kind() == Kind.COMMAND_TIMEOUT ? downloadMode(Opcode.READ_LOCAL_VERSION_INFORMATION) : e;
        }
    }

    private Address readAddress() {
        return ChipQueries.address(ChipQueries.ask(engine::send, Command.of(Opcode.READ_BD_ADDR))
                .orElseThrow(() -> downloadMode(Opcode.READ_BD_ADDR)));
    }

    private ControllerException downloadMode(Opcode ignored) {
        return RomLoader.inDownloadMode(engine, "answers Reset but not " + ignored);
    }

    private ControllerException inRomLoader() {
        return RomLoader.inDownloadMode(engine, "answers Read RAM but no ordinary command");
    }
}
