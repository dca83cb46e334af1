package dev.airocbridge.cli;

import dev.airocbridge.cli.common.Converters;
import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.cli.common.ProgressLine;
import dev.airocbridge.cli.common.Shutdown;
import dev.airocbridge.cli.common.StandardStream;
import dev.airocbridge.cli.common.Terminal;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IExecutionExceptionHandler;
import picocli.CommandLine.IExecutionStrategy;
import picocli.CommandLine.IParameterExceptionHandler;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;

/** The entry point. */
@Command(
        name = "airoc",
        mixinStandardHelpOptions = true,
        versionProvider = Main.Version.class,
        synopsisSubcommandLabel = "COMMAND",
        description = "Drives an Infineon AIROC Bluetooth controller on a serial port.",
        footer = {
            "%nExamples:",
            "  airoc bench                        Measure two emulated boards",
            "  airoc probe --port /dev/ttyUSB0    Say what is on a port",
            "  airoc bench --help                 A command's options and examples",
            "%nExit codes: 0 done; 1 a bad result; 2 wrong usage or a bad file; 3 no controller."
        })
public final class Main {
    private Main() {}

    public static void main(String[] args) {
        System.setProperty("org.slf4j.simpleLogger.showThreadName", "false");
        System.setProperty("org.slf4j.simpleLogger.showLogName", "false");
        // No option has one of these types, and picocli would load them all for each command.
        System.setProperty("picocli.converters.excludes", "java\\.(sql|time)\\..*");
        System.setProperty("picocli.disable.closures", "true"); // or it would search the jar for Groovy
        Shutdown.watch(Thread.currentThread());
        StandardStream messages =
                StandardStream.forMessages(new FileOutputStream(FileDescriptor.err), charsetOf("stderr"));
        System.setErr(messages.asPrintStream());
        int code = Exit.BAD_RESULT;
        try {
            code = run(new FileOutputStream(FileDescriptor.out), messages, args);
        } catch (RuntimeException | Error e) {
            e.printStackTrace(System.err); // here, while messages are still written
        } finally {
            messages.finish();
            Shutdown.finished(code);
        }
        if (!Shutdown.isUnderWay()) {
            System.exit(code);
        }
    }

    private static Charset charsetOf(String stream) {
        return charsetOf(stream, System::getProperty, Charset.defaultCharset());
    }

    /**
     * The charset for stdout or stderr. A Windows console has a code page of its own, which Java 17 names in
     * {@code sun.stdout.encoding}, and Java 19 in {@code stdout.encoding}. Under LANG=C a peer's name is better as
     * UTF-8 than as question marks.
     */
    static Charset charsetOf(String stream, Function<String, @Nullable String> properties, Charset usual) {
        String name = properties.apply(stream + ".encoding");
        name = name != null ? name : properties.apply("sun." + stream + ".encoding");
        Charset charset;
        try {
            charset = name == null ? usual : Charset.forName(name);
        } catch (IllegalArgumentException unknown) {
            charset = "cp65001".equals(name) ? StandardCharsets.UTF_8 : usual;
        }
        return charset.equals(StandardCharsets.US_ASCII) ? StandardCharsets.UTF_8 : charset;
    }

    /** Runs a command with its results in this file. System.out would hide a closed pipe and a full disk. */
    static int run(FileOutputStream file, StandardStream messages, String... args) {
        StandardOutput target = new StandardOutput(file);
        try (StandardStream results = StandardStream.forResults(target, charsetOf("stdout"), messages)) {
            PrintWriter err = fitted(messages, args);
            int code = run(fitted(results, args), err, args);
            Thread.interrupted(); // only a Ctrl-C ends the wait for the reader
            long unread = results.finish();
            Optional<String> loss = unread > 0 ? Optional.of(unread + " bytes were not read in time") : target.loss();
            loss.ifPresent(reason -> err.println("airoc: cannot write the result to standard output: " + reason));
            return loss.isPresent() && code == Exit.OK ? Exit.BAD_RESULT : code;
        }
    }

    /** Wraps long lines, but only on a terminal. In a pipe, in JSON and in the completion script they stay whole. */
    private static PrintWriter fitted(StandardStream stream, String... args) {
        List<String> words = List.of(args);
        return stream.printer(
                ProgressLine.isTerminal() && !words.contains("--json") && words.indexOf("completion") != 0
                        ? new WrappingWriter(stream.printer(stream), Terminal::width)
                        : stream);
    }

    /** Runs one command on this thread and returns its exit code. Interrupting the thread is like Ctrl-C. */
    static int run(PrintWriter out, PrintWriter err, String... words) {
        String[] args = words.clone();
        if (args.length > 0 && args[0].equals("help")) {
            System.arraycopy(words, 1, args, 0, words.length - 1);
            args[args.length - 1] = "--help";
        }
        if (args.length == 1 && (args[0].equals("--version") || args[0].equals("-V"))) {
            out.println(version()); // picocli would take as long again as the JVM does to start
            return Exit.OK;
        }
        CommandLine line = new CommandLine(new Main());
        Commands.addTo(line, args);
        Converters.register(line);
        Execution execution = new Execution();
        int code = line.setOut(out)
                .setErr(err)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .setExecutionStrategy(execution)
                .setParameterExceptionHandler(execution)
                .setExecutionExceptionHandler(execution)
                .execute(withoutEqualsSigns(line, args));
        if (!Shutdown.isUnderWay()) { // each line is flushed, and this would wait for a reader that has stopped
            out.flush();
        }
        err.flush();
        return code;
    }

    /**
     * Allows {@code --option=value}, which is the only way to turn a saved switch off. picocli has one separator for
     * both parsing and help, and ours is a space.
     */
    private static String[] withoutEqualsSigns(CommandLine line, String[] args) {
        CommandLine command = line;
        String[] words = args.clone();
        for (int i = 0; i < words.length && !words[i].equals("--"); i++) {
            command = command.getSubcommands().getOrDefault(words[i], command);
            String[] parts = words[i].split("=", 2);
            if (parts.length == 2 && command.getCommandSpec().optionsMap().containsKey(parts[0])) {
                words[i] = parts[0] + command.getSeparator() + parts[1];
            }
        }
        return words;
    }

    private static String version() {
        return "airoc "
                + Objects.requireNonNullElse(Main.class.getPackage().getImplementationVersion(), "(unpackaged)");
    }

    /**
     * Runs the parsed command, and reports its failure. It uses no lambda or method reference with picocli's types:
     * their bytecode is old, so Java 17 would leave those, and the class that they name, out of the class data archive.
     */
    private static final class Execution
            implements IExecutionStrategy, IParameterExceptionHandler, IExecutionExceptionHandler {
        @Override
        public int execute(ParseResult given) {
            for (CommandLine command : given.asCommandLineList()) {
                if (command.isUsageHelpRequested()) {
                    HelpLayout.fit(command, Terminal.width());
                }
            }
            return new CommandLine.RunLast().execute(given);
        }

        @Override
        public int handleParseException(ParameterException failure, String[] args) {
            return Exit.reportUsage(failure);
        }

        @Override
        public int handleExecutionException(Exception failure, CommandLine command, ParseResult given) {
            return Exit.report(failure, command);
        }
    }

    static final class Version implements IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {version()};
        }
    }
}
