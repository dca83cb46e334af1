package dev.airocbridge.cli.common;

import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.util.Text;
import dev.airocbridge.security.PairingException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.stream.Collectors;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Exit codes, and the message that goes with each failure. */
public final class Exit {
    public static final int OK = 0;
    public static final int BAD_RESULT = 1;
    public static final int USAGE = 2;
    public static final int NO_CONTROLLER = 3;

    private Exit() {}

    public static int reportUsage(ParameterException failure) {
        CommandLine command = failure.getCommandLine();
        PrintWriter err = command.getErr();
        if (command.getSubcommands().isEmpty()) {
            printMessage(err, failure);
        } else {
            err.println("airoc: " + whyNoCommand(failure) + ". Choose from: "
                    + String.join(", ", command.getSubcommands().keySet()) + ".");
        }
        UnmatchedArgumentException.printSuggestions(failure, err);
        err.println("Try '" + command.getCommandSpec().qualifiedName() + " --help'.");
        return USAGE;
    }

    private static String whyNoCommand(ParameterException failure) {
        if (!(failure instanceof UnmatchedArgumentException unmatched)
                || unmatched.getUnmatched().isEmpty()) {
            return "a command is missing";
        }
        String word = Text.printable(unmatched.getUnmatched().get(0));
        return "'" + word + "' is not a command" + (word.startsWith("-") ? "; options go after the command" : "");
    }

    public static int report(Throwable thrown, CommandLine command) {
        Throwable failure = EventLoop.unwrap(thrown);
        PrintWriter err = command.getErr();
        if (command.getCommand() instanceof Job job && job.verbose) {
            failure.printStackTrace(err);
        }
        // Whatever failed because the controller was lost, the loss is what to report.
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof ControllerException lost) {
                printMessage(err, cause);
                if (lost.kind() == ControllerException.Kind.SILENT
                        && !command.getCommandName().equals("probe")) {
                    err.println(
                            "  'airoc probe' says more, such as whether the board runs an application for 'airoc monitor'.");
                }
                return NO_CONTROLLER;
            }
        }
        if (failure instanceof BadFileException || failure instanceof IllegalArgumentException) {
            printMessage(err, failure);
            return USAGE;
        }
        if (failure instanceof CancellationException) {
            err.println("airoc: " + Objects.requireNonNullElse(failure.getMessage(), "interrupted"));
        } else if (failure instanceof BluetoothException || failure instanceof UncheckedIOException) {
            printMessage(err, failure);
            pairingAdvice(failure).ifPresent(advice -> err.println("  " + advice));
        } else {
            err.println("airoc: internal error: " + Text.printable(failure.toString())
                    + ". Please report it, with the output of --verbose.");
        }
        return BAD_RESULT;
    }

    /** What to try after a failure to pair, if the command line has a remedy. */
    public static Optional<String> pairingAdvice(Throwable failure) {
        if (!(failure instanceof PairingException pairing)) {
            Throwable cause = failure.getCause();
            return cause == null ? Optional.empty() : pairingAdvice(cause);
        }
        return Optional.ofNullable(
                switch (pairing.reason()) {
                    case BOND_LOST, BOND_EXISTS -> "Run 'airoc bonds forget ADDRESS', or add --replace-bonds.";
                    case AUTHENTICATION_REQUIREMENTS ->
                        "Check --io and --security. A peer that holds an old bond with us must forget it first.";
                    default -> null;
                });
    }

    private static void printMessage(PrintWriter err, Throwable failure) {
        err.println("airoc: "
                + String.valueOf(failure.getMessage())
                        .lines()
                        .map(Text::printable)
                        .collect(Collectors.joining(System.lineSeparator() + "  ")));
    }
}
