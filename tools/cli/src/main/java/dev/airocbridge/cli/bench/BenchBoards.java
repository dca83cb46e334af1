package dev.airocbridge.cli.bench;

import dev.airocbridge.bench.run.IntervalKeeper;
import dev.airocbridge.bench.run.Plan;
import dev.airocbridge.bench.run.Rig;
import dev.airocbridge.cli.board.ControllerMixin;
import dev.airocbridge.cli.board.EmulationMixin;
import dev.airocbridge.cli.board.PeerBoardMixin;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.peer.PeerMixin;
import dev.airocbridge.cli.peer.SecurityMixin;
import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.hci.boards.BoardSettings;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.HostOptions;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Opens what {@code bench} runs on: emulated boards, two real ones, or one and a remote device. */
final class BenchBoards {
    private final Job job;
    private final PeerBoardMixin peerBoards;
    private final @Nullable Path peerFirmware;
    private final boolean advertise;
    private final boolean virtual;
    private final ControllerMixin board;
    private final PeerMixin peer;
    private final SecurityMixin security;
    private final EmulationMixin emulation;

    BenchBoards(BenchCommand command) {
        job = command;
        peerBoards = command.peerBoards;
        peerFirmware = command.peerFirmware;
        advertise = command.advertise;
        virtual = command.virtual;
        board = command.board;
        peer = command.peer;
        security = command.security;
        emulation = command.emulation;
    }

    /** Checks every option, and only then opens the boards. */
    Rig open(HostOptions options, Plan plan) {
        long partners = Stream.of(peerBoards.isGiven(), peer.isGiven(), advertise)
                .filter(given -> given)
                .count();
        if (partners > 1) {
            throw job.usage("give only one of --peer-port, --peer and --advertise");
        }
        BoardSettings own =
                partners == 1 || board.boards().isGiven() ? board.boards().settings() : board.emulated();
        BoardSettings second = peerBoards.one(board).orElse(null);
        boolean emulated = ControllerMixin.isEmulator(own);
        if (partners == 1 && emulated != (second != null && ControllerMixin.isEmulator(second))) {
            throw job.usage("an emulated board here can reach only another one: give no ports, or use those of"
                    + " 'airoc emulate'");
        }
        if (emulated) {
            return emulatedPair(
                    own, second != null ? second : own.without("address").without("reset-command"), options);
        }
        emulation
                .anyGiven()
                .or(() -> virtual ? Optional.of("--virtual") : Optional.empty())
                .ifPresent(option -> {
                    throw job.usage(
                            option + " describes this command's own emulated boards, so it cannot go with --port");
                });
        if (second != null) {
            String port = ControllerMixin.portName(own);
            if (ControllerMixin.portName(second).equals(port)) {
                throw job.usage("--port and --peer-port must be two boards, not both " + port);
            }
            return pair(own, own.port(), second, second.port(), options);
        }
        if (partners == 0) {
            throw job.usage("one board needs a partner: add --peer-port PORT, --peer ADDRESS|NAME or --advertise");
        }
        if (peerFirmware != null) {
            throw job.usage("--peer-firmware is for a second board on --peer-port; a remote device cannot be patched");
        }
        return withRemote(own, options, plan);
    }

    private Rig withRemote(BoardSettings own, HostOptions options, Plan plan) {
        if (advertise) {
            HostOptions secured = options.withSecurity(security.peripheralOptions(board.stateDir()));
            BleHost host = board.host(board.options(own, own.port(), true, ""), secured);
            return Rig.peripheral(host);
        }
        peer.check(plan.bearer() == Plan.Bearer.BR_EDR ? Transport.BR_EDR : Transport.LE);
        HostOptions secured =
                options.withSecurity(security.options(board.stateDir())).withParameterPolicy(new IntervalKeeper());
        BleHost host = board.host(board.options(own, own.port(), true, ""), secured);
        return Rig.central(host, connectOptions -> peer.connect(host, connectOptions));
    }

    private Rig pair(BoardSettings own, Port central, BoardSettings other, Port peripheral, HostOptions options) {
        ControllerOptions first = board.options(own, central, true, "");
        ControllerOptions second = board.options(
                peerFirmware == null ? other : other.with("firmware", peerFirmware.toString()),
                peripheral,
                true,
                "-peer");
        HostOptions firstHost = options.withSecurity(security.options());
        HostOptions secondHost = options.withSecurity(security.options());
        return Rig.pair(board.host(first, firstHost), board.host(second, secondHost));
    }

    private Rig emulatedPair(BoardSettings own, BoardSettings other, HostOptions options) {
        if (emulation.losesFrames() && own.transport() != TransportKind.H5) {
            throw job.usage("--frame-loss needs --transport h5");
        }
        Emulator emulator = virtual ? job.own(Emulator.on(VirtualClock.create())) : board.emulator();
        Port central = emulatedPort(emulator, own);
        Port peripheral = emulatedPort(emulator, other);
        job.err().println("starting two emulated boards");
        return pair(own, central, other, peripheral, options).emulated(emulator::lag);
    }

    /**
     * Adds an emulated board. Its port is a pty where possible, so that the serial library is in the path as it is with
     * a real board.
     */
    private Port emulatedPort(Emulator emulator, BoardSettings settings) {
        Board emulated = emulation.addBoard(emulator, ControllerMixin.emulatedBoard(settings));
        try {
            // A pty on macOS is not known to take a speed above the standard ones.
            boolean linux = System.getProperty("os.name", "").equals("Linux");
            return !virtual && linux && Emulator.supportsPtys() ? emulated.openPty() : emulated.port();
        } catch (ControllerException noPty) {
            job.warn(noPty.getMessage() + " Using a port in memory.");
            return emulated.port();
        }
    }
}
