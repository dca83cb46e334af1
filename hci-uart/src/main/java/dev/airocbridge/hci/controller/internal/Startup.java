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
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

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

    /** A chip that answers, and has been given only what the options ask for. */
    public record Reached(int foundAtBaud, Optional<PatchReport> patch, List<String> warnings) {}

    private Startup(HciEngine engine, ControllerOptions options, @Nullable PatchReport earlier) {
        this.engine = engine;
        this.options = options;
        this.earlier = earlier;
    }

    /** @param earlier during recovery, the patch that the chip had before the fault */
    public static Result run(HciEngine engine, ControllerOptions options, @Nullable PatchReport earlier) {
        try {
            return new Startup(engine, options, earlier).run();
        } catch (HciException | MalformedPacketException e) {
            throw new ControllerException(
                    Kind.NOT_HCI,
                    engine.name() + " answered Reset but failed to start: " + e.getMessage()
                            + ". It may run an application rather than HCI firmware; try 'airoc probe'.",
                    e);
        }
    }

    /** Resets the chip only if it must. */
    public static Reached reach(HciEngine engine, ControllerOptions options) {
        Startup startup = new Startup(engine, options, null);
        if (options.firmware().isEmpty() && options.transport() == TransportKind.H5) {
            startup.link();
        } else if (options.firmware().isPresent() || !ChipFinder.answers(engine, ChipFinder.VERSION, 2)) {
            startup.findAndPatch();
        }
        startup.foundAt = engine.settings().baud();
        if (options.baud().isPresent() || options.address().isPresent()) {
            Identity chip = Identity.read(engine::send);
            if (!chip.isDownloadMode() || options.address().isPresent()) {
                startup.configure(chip.version(), startup.readAddress());
            }
        }
        Optional<PatchReport> report = startup.patch.get();
        return new Reached(startup.foundAt, report, List.copyOf(startup.warnings));
    }

    private Result run() {
        findAndPatch();
        foundAt = engine.settings().baud();
        try {
            LocalVersion version = readVersion();
            Address address = configure(version, readAddress());
            DefaultAddresses.warning(version, address)
                    .filter(any -> options.address().isEmpty())
                    .ifPresent(warnings::add);
            Optional<PatchReport> report = patch.get();
            ControllerInfo info = Capabilities.read(engine, version, address);
            Capabilities.prepare(engine, info);
            boolean detectsRestart = options.transport() == TransportKind.H4
                    && Watchdog.canDetectRestart(engine, info); // H5 tells by itself
            engine.setStrict(true);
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
        } else {
            ChipFinder.reset(engine, ChipFinder.speeds(options));
        }
        if (engine.settings().parity() != options.line().parity()) {
            warnings.add("H5 answered only with even parity; --parity even saves the search.");
        }
    }

    private void link() {
        H5Start.link(engine, options, H5Start.FIRST_WAIT, 0, ChipFinder.speeds(options));
    }

    /** Returns the address that the chip then has. */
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
        return new ControllerException(
                Kind.DOWNLOAD_MODE,
                engine.name() + " answers Reset but not " + ignored + ", which looks like download mode. Give"
                        + " it a patch with --firmware, or close the port and then reset the board.");
    }
}
