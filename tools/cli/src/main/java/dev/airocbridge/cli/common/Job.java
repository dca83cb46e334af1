package dev.airocbridge.cli.common;

import com.fasterxml.jackson.databind.JsonNode;
import dev.airocbridge.hci.util.Text;
import java.io.PrintWriter;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.Spec;

/** What every command has: its streams, the common options, and things to close when it ends. */
@Command(sortOptions = false, abbreviateSynopsis = true, separator = " ")
public abstract class Job implements Callable<Integer> {
    private static final int LAST = 1000;
    private static final int UNDECODED = 0xFFFD;

    @Spec
    public CommandSpec spec;

    @Option(names = "--json", order = LAST, description = "Print the result as one JSON document.")
    public boolean json;

    @Option(
            names = {"-v", "--verbose"},
            order = LAST + 1,
            description = "Log each step, command and link event, without keys; show stack traces.")
    boolean verbose;

    @Option(
            names = {"-h", "--help"},
            order = LAST + 2,
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    private final Deque<AutoCloseable> owned = new ArrayDeque<>();

    /** Returns the exit code. Ctrl-C interrupts the thread, and every wait then throws CancellationException. */
    public abstract int run();

    @Override
    public final Integer call() throws Exception {
        if (verbose) {
            Verbose.start(spec);
        }
        ParseResult given = spec.commandLine().getParseResult();
        given.originalArgs().forEach(this::checkDecoded);
        given.matchedOptions().forEach(this::checkSpeed);
        OutputFiles.check(given);
        if (given.hasMatchedOption("--seconds") && out() instanceof StandardStream.Printer results) {
            results.limitWaiting();
        }
        try (AutoCloseable cleanUp = this::closeOwned) {
            return run();
        }
    }

    /**
     * Refuses an argument that the locale could not decode. Java puts U+FFFD in such places, which must not reach a
     * device.
     */
    private void checkDecoded(String argument) {
        if (argument.indexOf(UNDECODED) >= 0) {
            throw usage("'" + argument + "' has characters that this locale cannot read. Use a UTF-8 locale, such as"
                    + " LC_ALL=C.UTF-8.");
        }
    }

    /** Refuses a baud rate with thousands separators. Read as a list, 921,600 would take the chip to 921 baud. */
    private void checkSpeed(OptionSpec option) {
        for (String text : option.originalStringValues()) {
            if (option.longestName().endsWith("baud") && text.matches("\\d{1,3}(,\\d{3})+")) {
                throw usage("a comma makes " + option.longestName() + " " + text + " a list. Write it as "
                        + text.replace(",", "") + ".");
            }
        }
    }

    private void closeOwned() throws Exception {
        if (!owned.isEmpty()) {
            Thread.interrupted(); // closing may have to wait
            try (AutoCloseable rest = this::closeOwned) {
                owned.pop().close();
            }
        }
    }

    /** Closes the resource when the command ends, newest first. */
    public final <T extends AutoCloseable> T own(T resource) {
        owned.push(resource);
        return resource;
    }

    /** Standard output, for results. */
    public final PrintWriter out() {
        return spec.commandLine().getOut();
    }

    /** Standard error, for progress, prompts and errors. */
    public final PrintWriter err() {
        return spec.commandLine().getErr();
    }

    public final void print(JsonNode result) {
        Json.write(result, out());
        out().println();
    }

    public final void warn(String warning) {
        err().println("warning: " + Text.printable(warning));
    }

    public final ParameterException usage(String mistake) {
        return new ParameterException(spec.commandLine(), mistake);
    }
}
