package dev.airocbridge.cli.bench;

import dev.airocbridge.bench.run.IntervalKeeper;
import dev.airocbridge.bench.run.Plan;
import dev.airocbridge.bench.run.Rig;
import dev.airocbridge.cli.board.ControllerMixin;
import dev.airocbridge.cli.board.EmulationMixin;
import dev.airocbridge.cli.board.PeerBoardMixin;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.peer.PeerConnector;
import dev.airocbridge.cli.peer.PeerMixin;
import dev.airocbridge.cli.peer.SecurityMixin;
import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.hci.boards.BoardSettings;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.host.HostOptions;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Opens what {@code bench} runs on: emulated boards, real ones, or one and remote devices. */
final class BenchBoards {
    private final Job job;
    private final PeerBoardMixin peerBoards;
    private final @Nullable Path peerFirmware;
    private final @Nullable Integer links;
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
        links = command.links;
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
        List<BoardSettings> others = peerBoards.all(board);
        boolean emulated = ControllerMixin.isEmulator(own);
        if (partners == 1
                && (others.isEmpty()
                        ? emulated
                        : others.stream().anyMatch(other -> ControllerMixin.isEmulator(other) != emulated))) {
            throw job.usage("an emulated board here can reach only another one: give no ports, or use those of"
                    + " 'airoc emulate'");
        }
        if (partners == 1) {
            checkLinks(others.size());
        }
        if (emulated) {
            BoardSettings twin = own.without("address").without("reset-command");
            return emulatedBoards(
                    own, others.isEmpty() ? Collections.nCopies(links == null ? 1 : links, twin) : others, options);
        }
        emulation
                .anyGiven()
                .or(() -> virtual ? Optional.of("--virtual") : Optional.empty())
                .ifPresent(option -> {
                    throw job.usage(
                            option + " describes this command's own emulated boards, so it cannot go with --port");
                });
        if (!others.isEmpty()) {
            Set<String> ports = new HashSet<>(Set.of(ControllerMixin.portName(own)));
            for (BoardSettings other : others) {
                String port = ControllerMixin.portName(other);
                if (!ports.add(port)) {
                    throw job.usage((port.equals(ControllerMixin.portName(own))
                                    ? "--port and --peer-port"
                                    : "two of --peer-port")
                            + " must be two boards, not both " + port);
                }
            }
            return star(
                    own,
                    own.port(),
                    others,
                    others.stream().map(BoardSettings::port).toList(),
                    options);
        }
        if (partners == 0) {
            throw job.usage("one board needs a partner: add --peer-port PORT, --peer ADDRESS|NAME or --advertise");
        }
        if (peerFirmware != null) {
            throw job.usage("--peer-firmware is for a second board on --peer-port; a remote device cannot be patched");
        }
        return withRemote(own, options, plan);
    }

    private void checkLinks(int boards) {
        int named = Math.max(1, Math.max(boards, peer.count()));
        if (links != null && links != named) {
            throw job.usage("--links " + links
                    + " does not match the peers given. With boards, repeat --peer-port or --peer, once for each link");
        }
    }

    private Rig withRemote(BoardSettings own, HostOptions options, Plan plan) {
        if (advertise) {
            HostOptions secured = options.withSecurity(security.peripheralOptions(board.stateDir()));
            BleHost host = board.host(board.options(own, own.port(), true, ""), secured);
            return Rig.peripheral(host);
        }
        List<PeerConnector> connectors = peer.connectors();
        connectors.forEach(
                connector -> connector.check(plan.bearer() == Plan.Bearer.BR_EDR ? Transport.BR_EDR : Transport.LE));
        HostOptions secured =
                options.withSecurity(security.options(board.stateDir())).withParameterPolicy(new IntervalKeeper());
        BleHost host = board.host(board.options(own, own.port(), true, ""), secured);
        return Rig.central(
                host,
                connectors.stream()
                        .<Function<ConnectOptions, Connection>>map(
                                connector -> connectOptions -> connector.connect(host, connectOptions))
                        .toList());
    }

    private Rig star(BoardSettings own, Port port, List<BoardSettings> others, List<Port> ports, HostOptions options) {
        ControllerOptions first = board.options(own, port, true, "");
        List<ControllerOptions> rest = new ArrayList<>();
        for (BoardSettings other : others) {
            rest.add(board.options(
                    peerFirmware == null ? other : other.with("firmware", peerFirmware.toString()),
                    ports.get(rest.size()),
                    true,
                    rest.isEmpty() ? "-peer" : "-peer" + (rest.size() + 1)));
        }
        Function<ControllerOptions, BleHost> open = each -> board.host(each, options.withSecurity(security.options()));
        return Rig.star(open.apply(first), rest.stream().map(open).toList());
    }

    private Rig emulatedBoards(BoardSettings own, List<BoardSettings> others, HostOptions options) {
        if (emulation.losesFrames() && own.transport() != TransportKind.H5) {
            throw job.usage("--frame-loss needs --transport h5");
        }
        Emulator emulator = virtual ? job.own(Emulator.on(VirtualClock.create())) : board.emulator();
        Port central = emulatedPort(emulator, own);
        List<Port> ports =
                others.stream().map(other -> emulatedPort(emulator, other)).toList();
        job.err().println("starting " + (others.size() == 1 ? "two" : others.size() + 1) + " emulated boards");
        return star(own, central, others, ports, options).emulated(emulator::lag);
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
