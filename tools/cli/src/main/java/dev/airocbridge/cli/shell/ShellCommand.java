package dev.airocbridge.cli.shell;

import dev.airocbridge.cli.board.ControllerMixin;
import dev.airocbridge.cli.board.RecoveryMixin;
import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.common.ProgressLine;
import dev.airocbridge.cli.common.Seconds;
import dev.airocbridge.cli.common.Shutdown;
import dev.airocbridge.cli.event.EventLog;
import dev.airocbridge.cli.event.Events;
import dev.airocbridge.cli.gatt.ImportMixin;
import dev.airocbridge.cli.gatt.LinkMixin;
import dev.airocbridge.cli.peer.Prompts;
import dev.airocbridge.cli.peer.SecurityMixin;
import dev.airocbridge.gap.Role;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.host.BleHost;
import java.io.FileInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code airoc shell}. */
@Command(
        name = "shell",
        description = "Keep links open and use them line by line: by hand, from a script, or from a test.",
        footer = {
            "%n'help' lists its commands. With --json it prints JSON Lines: one reply for each command, and events.",
            "%nExamples:",
            "  airoc shell --port /dev/ttyUSB0",
            "  airoc shell --port COM5 --security encrypted smoke-test.txt",
            "  printf 'connect Tag\\nread battery-level\\n' | airoc shell --port /dev/ttyUSB0 --json"
        })
final class ShellCommand extends Job {
    private static final Duration LAST_VALUES_TIME = Duration.ofMillis(500);

    @Parameters(
            paramLabel = "SCRIPT",
            arity = "0..1",
            description = "Read the lines from this file. Default: standard input.")
    private @Nullable Path script;

    @Mixin
    private ControllerMixin board;

    @Option(
            names = "--timeout",
            paramLabel = "SECONDS",
            description = "How long 'expect' and 'wait' may take. Default: 5.")
    private double timeoutSeconds = 5;

    @Option(
            names = "--keep-going",
            description = "Run the rest of a script after a line has failed. The exit code is 1.")
    private boolean keepGoing;

    @Mixin
    private RecoveryMixin recovery;

    @Mixin
    private ImportMixin importing;

    @Mixin
    private LinkMixin link;

    @Mixin
    private SecurityMixin security;

    @Override
    public int run() {
        Duration timeout = Seconds.of("--timeout", timeoutSeconds);
        link.check();
        ControllerOptions options = recovery.apply(board.options());
        Input input = openInput();
        EventLog events = own(new EventLog(out(), json, this::warn));
        events.onReaderGone(Thread.currentThread()::interrupt);
        Prompts questions = new Prompts(question -> {
            events.add(Events.named("question").put("text", question));
            err().println(question);
        });
        ControllerVerb controller = new ControllerVerb(options.recovery());
        board.announceRecoveryOf(controller::isAnnounced);
        BleHost host = board.host(
                options.withRecovery(true),
                link.hostOptions(board.stateDir()).withSecurity(security.options(board.stateDir(), questions)));
        controller.watch(host.controller());
        board.warnIfAlone();

        Session session = new Session(this, host, events, link, timeout);
        host.onConnection(connection -> {
            if (connection.role() == Role.PERIPHERAL) {
                security.secure(connection);
            }
        });
        List<Verb> verbs = new ArrayList<>(new LinkVerbs(session, link, security, board.stateDir()).all());
        verbs.addAll(new ClientVerbs(session).all());
        verbs.addAll(new PeripheralVerbs(session, importing).all());
        Interpreter interpreter = new Interpreter(session, input, controller, verbs);
        events.start(
                Events.ready(host.address()),
                input.isTerminal()
                        ? "This is " + host.address() + ". Try 'help'. Tab completes, and Ctrl-D leaves."
                        : null);
        input.start(questions, session, interpreter.verbs());
        int exit = interpreter.run(keepGoing);
        boolean whole = finish(session);
        return exit == Exit.OK && !whole && !input.isTerminal() ? Exit.BAD_RESULT : exit;
    }

    /** Sends what is queued and closes the host. Returns whether every value was sent and every event shown. */
    private boolean finish(Session session) {
        session.events.onReaderGone(() -> {});
        Thread.interrupted();
        Duration flushTimeout = Shutdown.isUnderWay() ? LAST_VALUES_TIME : session.timeout();
        boolean sent = session.links.open().stream().allMatch(each -> each.flush(flushTimeout));
        if (!sent) {
            warn(Link.UNSENT);
        }
        session.host.close();
        session.events.close();
        return sent && session.events.dropped() == 0;
    }

    private Input openInput() {
        if (script != null) {
            try {
                if (Files.isDirectory(script)) {
                    throw usage(script + " is a folder, not a script");
                }
                return own(new ScriptInput(own(new FileInputStream(script.toFile())), this::warn));
            } catch (FileNotFoundException e) {
                throw usage("cannot read the script " + e.getMessage());
            }
        }
        return ProgressLine.isTerminal() ? openTerminal() : own(new ScriptInput(System.in, this::warn));
    }

    private Input openTerminal() {
        try {
            TerminalInput terminal = own(new TerminalInput(board.stateDir().resolve("shell-history"), json));
            spec.commandLine().setOut(terminal.writer()).setErr(terminal.writer());
            return terminal;
        } catch (IOException e) {
            throw new UncheckedIOException("cannot use the terminal: " + e.getMessage(), e);
        }
    }
}
