package dev.airocbridge.cli.shell;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.att.GattException;
import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.cli.common.Json;
import dev.airocbridge.cli.common.Shutdown;
import dev.airocbridge.cli.event.JsonLines;
import dev.airocbridge.gap.PeerText;
import dev.airocbridge.hci.error.BadFileException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.TypeConversionException;

/** Runs lines one after another, and gives each exactly one reply. */
final class Interpreter {
    private static final int LONGEST_ERROR = 2500;
    private static final Duration CATCH_UP = Duration.ofMillis(200);

    /** Messages that the one-shot commands share give their advice in those commands' terms. */
    private static final Map<String, String> SHELL_TERMS = Map.of(
            "'airoc gatt dump'", "'dump'",
            "'airoc scan'", "'scan'",
            "with --handle", "by its handle",
            "add --security encrypted", "use 'pair'");

    private final Session session;
    private final Input input;
    private final ControllerVerb controller;
    private final Map<String, Verb> verbs = new LinkedHashMap<>();
    private boolean quit;

    Interpreter(Session session, Input input, ControllerVerb controller, List<Verb> others) {
        this.session = session;
        this.input = input;
        this.controller = controller;
        Stream.concat(
                        others.stream(),
                        Stream.of(
                                controller.verb(session),
                                new Verb("sleep", "SECONDS", "", "Wait, while events are shown", this::sleep),
                                new Verb("help", "[VERB]", "", "Show this, or one command's options", this::help),
                                new Verb("quit", "", "", "Disconnect and leave, as Ctrl-D does", words -> this::quit)))
                .forEach(verb -> verbs.put(verb.name(), verb));
    }

    List<Verb> verbs() {
        return List.copyOf(verbs.values());
    }

    /** Runs lines until the input ends, and returns the exit code. Throws the fault if the controller was lost. */
    int run(boolean keepGoing) {
        int exit = Exit.OK;
        while (!quit) {
            Optional<Input.Line> line = nextLine();
            if (line.isEmpty()) {
                break;
            }
            int code = execute(line.get());
            if (code != Exit.OK && !input.isTerminal()) {
                exit = keepGoing ? Exit.BAD_RESULT : code;
                quit |= !keepGoing;
            }
        }
        Thread.interrupted();
        controller.settle(session.host);
        Thread.interrupted();
        controller.fatal().ifPresent(fault -> {
            throw fault;
        });
        if (exit == Exit.OK && Shutdown.isUnderWay() && input.hasMore()) {
            throw new CancellationException("interrupted before the end of the script");
        }
        return exit;
    }

    private Optional<Input.Line> nextLine() {
        while (!mustEnd()) {
            try {
                return input.next();
            } catch (InterruptedException e) {
                quit = !input.takeCancel();
            }
        }
        return Optional.empty();
    }

    private boolean mustEnd() {
        return quit || controller.fatal().isPresent() || Shutdown.isUnderWay() || session.events.isReaderGone();
    }

    private int execute(Input.Line line) {
        int code = Exit.USAGE;
        Outcome outcome;
        boolean interrupted = false;
        try {
            Supplier<Outcome> action = parse(new Words(line));
            code = Exit.BAD_RESULT;
            outcome = action.get();
        } catch (RuntimeException e) {
            controller.settle(session.host);
            interrupted = e instanceof CancellationException;
            code = e instanceof BadFileException ? Exit.USAGE : code;
            outcome = explain(
                    controller.fatal().<RuntimeException>map(fault -> fault).orElse(e));
        }
        interrupted |= Thread.interrupted();
        if (interrupted && session.events.isReaderGone()) {
            session.job.warn("the output was closed, so the script ends at line " + line.number());
            return Exit.OK;
        }
        try {
            reply(line, outcome);
        } catch (CancellationException e) {
            interrupted = true;
        }
        quit |= interrupted && !input.takeCancel();
        return outcome.error() != null || interrupted ? code : Exit.OK;
    }

    private Supplier<Outcome> parse(Words words) {
        String first = words.next("a command");
        if (first.startsWith("@")) {
            String which = first.length() > 1 ? first.substring(1) : words.next("LINK");
            Supplier<Outcome> action = parse(verb(words.next("a command")), words);
            return () -> {
                session.links.chooseForThisLine(session.links.find(which));
                try {
                    return action.get();
                } finally {
                    session.links.chooseForThisLine(null);
                }
            };
        }
        return parse(verb(first), words);
    }

    private static Supplier<Outcome> parse(Verb verb, Words words) {
        try {
            Supplier<Outcome> action = verb.parser().apply(words);
            words.end();
            return action;
        } catch (IllegalArgumentException | TypeConversionException e) {
            throw new IllegalArgumentException(e.getMessage() + "\nUsage: " + verb.usage(), e);
        }
    }

    private Verb verb(String typed) {
        String name = typed.toLowerCase(Locale.ROOT);
        Verb verb = verbs.get(name.equals("exit") ? "quit" : name);
        if (verb == null) {
            throw new IllegalArgumentException(Words.quote(typed) + " is not a command. 'help' lists them.");
        }
        return verb;
    }

    private Outcome explain(RuntimeException failure) {
        ObjectNode json = Json.object();
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof GattException refusal && refusal.status().isAttError()) {
                json.put("att_error", refusal.status().code());
            }
        }
        LoggerFactory.getLogger(Interpreter.class).debug("the line failed", failure);
        String message = failure instanceof CancellationException
                ? "interrupted"
                : Objects.requireNonNullElse(failure.getMessage(), failure.toString())
                        + Exit.pairingAdvice(failure)
                                .map(advice -> "\n" + advice)
                                .orElse("");
        for (Map.Entry<String, String> term : SHELL_TERMS.entrySet()) {
            message = message.replace(term.getKey(), term.getValue());
        }
        return Outcome.failed(
                json, message.length() > LONGEST_ERROR ? message.substring(0, LONGEST_ERROR) + "..." : message);
    }

    private void reply(Input.Line line, Outcome outcome) {
        String error = outcome.error();
        if (session.job.json) {
            ObjectNode reply = Json.object().put("ok", error == null);
            if (error != null) {
                reply.put("error", error).put("line", line.number());
            }
            session.events.put(JsonLines.line(reply.setAll(outcome.json())));
        } else {
            StringWriter text = new StringWriter();
            outcome.text().accept(new PrintWriter(text));
            text.toString().lines().forEach(session.events::put);
        }
        if (input.isTerminal() || error != null) {
            session.events.drain(CATCH_UP); // so that the prompt or the error follows what came before it
        }
        if (error != null && controller.fatal().isEmpty() && !(session.job.json && input.isTerminal())) {
            session.job
                    .err()
                    .println((input.isTerminal() ? "error: " : "airoc: line " + line.number() + ": ")
                            + error.lines()
                                    .map(PeerText::escape)
                                    .collect(Collectors.joining(System.lineSeparator() + "  ")));
        }
    }

    private Supplier<Outcome> sleep(Words words) {
        Duration time = Words.seconds("SECONDS", words.next("SECONDS"));
        return () -> {
            session.sleep(time);
            return Outcome.silent();
        };
    }

    private Supplier<Outcome> help(Words words) {
        List<Verb> shown = words.isEmpty() ? verbs() : List.of(verb(words.next("VERB")));
        ObjectNode json = Json.object();
        ArrayNode list = json.putArray("commands");
        shown.forEach(verb -> list.addObject().put("usage", verb.usage()).put("help", verb.help()));
        return () -> Outcome.of(json, out -> {
            if (shown.size() == 1) {
                out.println(shown.get(0).usage() + "\n  " + shown.get(0).help());
                return;
            }
            shown.forEach(verb -> out.printf("  %-20s %s%n", verb.name() + " " + verb.arguments(), verb.help()));
            out.println("ATTR is a handle (0x002A), a UUID (2a19) or a name (battery-level).");
            out.println("HEX is bytes (01 ff), or text in quotes (\"hello\"). # starts a comment.");
        });
    }

    private Outcome quit() {
        quit = true;
        return Outcome.silent();
    }
}
