package dev.airocbridge.cli.board;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.cli.common.Choice;
import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.common.Json;
import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.BootMode;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.time.Timebase;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.hci.util.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code airoc emulate}. */
@Command(
        name = "emulate",
        description = "Run emulated boards on one radio, as ptys that any host can open.",
        footer = {
            "%nIt prints 'ready' once the ptys exist, and runs until Ctrl-C. Whatever a host",
            "does against the rules of HCI is logged.",
            "%nExamples:",
            "  airoc emulate --boards 2 --link-dir /tmp/boards",
            "  airoc emulate --link-dir /tmp/boards --transport h5 --frame-loss 0.01",
            "  airoc emulate --link-dir /tmp/boards --chip 5557x --boot-mode download",
            "  airoc emulate --link-dir /tmp/boards --boot-mode application --trace-every 1"
        })
final class EmulateCommand extends Job {
    private static final int MOST_BOARDS = 64;

    @Option(names = "--boards", paramLabel = "N", description = "How many boards, 1 to 64. Default: 2.")
    private int count = 2;

    @Option(names = "--link-dir", paramLabel = "DIR", description = "Link the ptys here, as board0, board1 and so on.")
    private @Nullable Path linkDir;

    @Option(
            names = "--reset-scripts",
            description = "Put a script such as board0.reset beside each link, for use as a --reset-command.")
    private boolean resetScripts;

    @Option(
            names = "--transport",
            paramLabel = "h4|h5",
            description = "With h5 the chips answer SYNC, and still take a patch in H4. Default: h4.")
    private TransportKind transport = TransportKind.H4;

    @Option(names = "--h5-window", paramLabel = "N", description = "The largest window agreed, 1 to 7. Default: 7.")
    private int h5Window = 7;

    @Option(names = "--h5-no-crc", description = "Do not agree to H5's CRC.")
    private boolean h5NoCrc;

    @Option(names = "--h5-sleep-ms", paramLabel = "MS", description = "Sleep after so long without H5 traffic.")
    private int h5SleepMs;

    @Option(
            names = "--boot-mode",
            paramLabel = "MODE",
            description = "hci, download, application, application-with-hci, console, noise or off. Default: hci.")
    private String bootMode = "hci";

    @Option(
            names = "--baud",
            paramLabel = "N",
            description = "The speed at power-up. Default: 115200, or 3000000 for an application.")
    private @Nullable Integer baud;

    @Option(
            names = "--ignore-baud",
            description = "Hear a host at any speed, for those that cannot set it, such as QEMU.")
    private boolean ignoreBaud;

    @Option(names = "--deaf-ms", paramLabel = "MS", description = "Deafness after a patch is launched. Default: 150.")
    private @Nullable Integer deafMs;

    @Option(names = "--strict", description = "Exit with 1 if a host broke a rule of HCI.")
    private boolean strict;

    @Mixin
    private ApplicationMixin application;

    @Mixin
    private EmulationMixin emulation;

    @Override
    public int run() {
        Require.inRange("--boards", count, 1, MOST_BOARDS);
        BoardOptions.Builder options = options();
        Emulator emulator = own(Emulator.realTime());
        for (int n = 0; n < count; n++) {
            application.start(emulation.addBoard(emulator, options));
        }
        announce(emulator.boards());
        try {
            Timebase.system().sleep(ChronoUnit.FOREVER.getDuration());
        } catch (CancellationException stopped) {
            Thread.interrupted();
        }
        return reportBreaches(emulator.boards()) && strict ? Exit.BAD_RESULT : Exit.OK;
    }

    private BoardOptions.Builder options() {
        if (transport != TransportKind.H5 && emulation.losesFrames()) {
            throw usage("--frame-loss needs --transport h5. On H4, try --byte-loss.");
        }
        if (linkDir == null && spec.commandLine().getParseResult().hasMatchedOption("--unplug-every")) {
            throw usage("--unplug-every needs --link-dir, since a pty comes back under another name");
        }
        BootMode mode = Choice.of(BootMode.class, "--boot-mode", bootMode);
        if (linkDir == null && resetScripts) {
            throw usage("--reset-scripts needs --link-dir, where the scripts go");
        }
        BoardOptions.Builder options = BoardOptions.builder()
                .lenient(true)
                .bootMode(mode)
                .applicationTraits(application.traits(mode))
                .ignoreBaud(ignoreBaud)
                .transport(transport)
                .h5Window(Require.inRange("--h5-window", h5Window, 1, 7))
                .h5Crc(!h5NoCrc)
                .h5SleepAfter(millis("--h5-sleep-ms", h5SleepMs));
        if (baud != null) {
            options.baud(baud);
        }
        return deafMs == null ? options : options.launchDeafness(millis("--deaf-ms", deafMs));
    }

    private static Duration millis(String option, int value) {
        return Duration.ofMillis(Require.inRange(option, value, 0, 3_600_000));
    }

    private void announce(List<Board> boards) {
        ObjectNode result = Json.object().put("state", "ready");
        ArrayNode list = result.putArray("boards");
        for (int n = 0; n < boards.size(); n++) {
            Board board = boards.get(n);
            Port port = linkDir == null ? board.openPty() : board.openPty(link(linkDir, n));
            if (resetScripts) {
                board.writeResetScript(Path.of(port.name() + ".reset"));
            }
            String address = board.address().toString();
            list.addObject()
                    .put("port", port.name())
                    .put("chip", board.chip().name())
                    .put("address", address);
            err().println(Text.printable(port.name()) + "  emulated " + board.chip() + "  " + address);
        }
        if (json) {
            print(result);
        } else {
            out().println("ready");
        }
        out().flush();
    }

    private Path link(Path folder, int number) {
        Path link = folder.resolve("board" + number);
        try {
            if (!Files.isDirectory(folder)) {
                Files.createDirectories(folder);
            }
        } catch (IOException e) {
            throw usage("--link-dir " + folder + " is not a directory, and cannot be made one");
        }
        if (Files.exists(link) && !Files.isSymbolicLink(link)) {
            throw usage(link + " is in the way. Move it, or choose another --link-dir.");
        } else if (Files.exists(link)) {
            warn("replacing the link " + link + ", which another emulator may still be using");
        }
        return link;
    }

    private boolean reportBreaches(List<Board> boards) {
        boolean any = false;
        for (Board board : boards) {
            List<String> breaches = board.breaches();
            if (!breaches.isEmpty()) {
                any = true;
                err().println(board + ": a host broke the rules of HCI, first with: " + breaches.get(0));
            }
        }
        return any;
    }
}
