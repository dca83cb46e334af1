package dev.airocbridge.cli.board;

import dev.airocbridge.cli.common.Converters;
import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.common.Json;
import dev.airocbridge.cli.event.EventLog;
import dev.airocbridge.cli.event.Events;
import dev.airocbridge.cli.event.JsonLinesMixin;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.emulator.internal.line.PtyEntrance;
import dev.airocbridge.emulator.internal.line.PtyLink;
import dev.airocbridge.hci.bridge.Bridge;
import dev.airocbridge.hci.bridge.TcpEntrance;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.port.ByteChannel;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code airoc bridge}. */
@Command(
        name = "bridge",
        description = "Bring a chip up, then offer it as a plain H4 controller on TCP or a pty.",
        footer = {
            "%nIt serves one client at a time, and resets the controller after each. Ctrl-C ends it.",
            "%nExamples:",
            "  airoc bridge --port /dev/ttyUSB0 --firmware patch.hcd --baud 3000000 --listen 4000",
            "  airoc probe --port tcp:localhost:4000",
            "  airoc bridge --port /dev/ttyUSB0 --transport h5 --link ./hci"
        })
final class BridgeCommand extends Job {
    @Mixin
    private ControllerMixin board;

    @Option(
            names = "--listen",
            paramLabel = "[HOST:]PORT",
            description = "Take clients on TCP; on loopback unless a host is named.")
    private @Nullable InetSocketAddress listen;

    @Option(names = "--link", paramLabel = "PATH", description = "Take clients on a pty, linked at this path.")
    private @Nullable Path link;

    @Mixin
    private RecoveryMixin recovery;

    @Mixin
    private JsonLinesMixin lines;

    private String place = "";

    @Override
    public int run() {
        EventLog events = lines.log();
        ControllerOptions options = recovery.apply(board.options());
        Bridge.Entrance entrance = openEntrance();
        Controller controller = board.open(options);
        if (lines.isOn()) {
            lines.ready(() -> Events.ready(controller.info().address()).put("port", place));
        } else if (json) {
            print(Json.object().put("port", place));
        } else {
            out().println("ready: " + controller.info().address() + " is at " + place);
        }
        try {
            Bridge.run(controller, reporting(entrance, events), line -> err().println(line));
        } catch (CancellationException stopped) {
            err().println("stopped");
        }
        return lines.isOn() ? lines.finish(Json.object()) : Exit.OK;
    }

    /**
     * Adds connected and disconnected events to an entrance. The bridge asks for the next client once the last has left
     * and the controller is reset.
     */
    private static Bridge.Entrance reporting(Bridge.Entrance entrance, EventLog events) {
        AtomicBoolean serving = new AtomicBoolean();
        return () -> {
            if (serving.getAndSet(false)) {
                events.add(Events.named("disconnected"));
            }
            Optional<ByteChannel> client = entrance.awaitClient();
            if (client.isPresent()) {
                serving.set(true);
                events.add(Events.named("connected"));
            }
            return client;
        };
    }

    private Bridge.Entrance openEntrance() {
        if (listen != null && link == null) {
            return listenOn(listen);
        }
        if (link == null || listen != null) {
            throw usage("give either --listen or --link");
        }
        if (!Emulator.supportsPtys()) {
            throw usage("--link needs ptys, which only 64-bit Linux and macOS have. Give --listen instead.");
        }
        PtyEntrance pty = own(new PtyEntrance());
        try {
            own(PtyLink.create(link, pty.device()));
        } catch (BluetoothException badPath) {
            throw usage(badPath.getMessage() + ". Give --link another path.");
        }
        place = link.toString();
        return pty;
    }

    private TcpEntrance listenOn(InetSocketAddress address) {
        try {
            TcpEntrance tcp = own(TcpEntrance.listen(address));
            place = "tcp:" + Converters.hostAndPort(tcp.address());
            if (!address.getAddress().isLoopbackAddress()) {
                warn("anyone who can reach " + place + " can command the chip");
            }
            return tcp;
        } catch (IOException e) {
            throw usage("cannot listen on " + Converters.hostAndPort(address) + ": " + e.getMessage());
        }
    }
}
