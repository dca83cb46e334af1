package dev.airocbridge.cli.peer;

import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.security.IoCapability;
import dev.airocbridge.security.PairingAgent;
import dev.airocbridge.security.SecurityLevel;
import java.io.PrintWriter;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;

/** Pairs with the help of whoever is at the terminal. */
final class TerminalAgent implements PairingAgent {
    /**
     * How the agent answers.
     *
     * @param passkey a fixed passkey, used without asking
     * @param confirms whether every numeric comparison is confirmed without asking
     * @param reportsFailureOf whether to print a failed pairing with this peer, because the command would not print it
     */
    record Settings(IoCapability io, OptionalInt passkey, boolean confirms, Predicate<Address> reportsFailureOf) {}

    private final Prompts questions;
    private final PrintWriter err;
    private final Settings settings;

    TerminalAgent(Prompts questions, PrintWriter err, Settings settings) {
        this.questions = questions;
        this.err = err;
        this.settings = settings;
    }

    static OptionalInt parsePasskey(String text) {
        String digits = text.replace(" ", "").strip();
        return digits.matches("[0-9]{1,6}") ? OptionalInt.of(Integer.parseInt(digits)) : OptionalInt.empty();
    }

    @Override
    public IoCapability ioCapability() {
        return settings.io();
    }

    @Override
    public OptionalInt fixedPasskey(Address peer) {
        return settings.passkey();
    }

    @Override
    public void showPasskey(Address peer, int passkey) {
        err.println("Type this passkey on " + peer + ": " + sixDigits(passkey));
    }

    @Override
    public CompletableFuture<OptionalInt> askPasskey(Address peer) {
        if (settings.passkey().isPresent()) {
            return CompletableFuture.completedFuture(settings.passkey());
        }
        return questions.ask(
                "Passkey for " + peer + " (six digits; an empty line gives up):",
                line -> Optional.of(parsePasskey(line)).filter(typed -> typed.isPresent() || line.isBlank()),
                OptionalInt.empty());
    }

    @Override
    public CompletableFuture<Boolean> compare(Address peer, int number) {
        String question = "Does " + peer + " show " + sixDigits(number) + "?";
        if (settings.confirms()) {
            err.println(question + " Confirmed by --yes.");
            return CompletableFuture.completedFuture(true);
        }
        return questions.ask(
                question + " [y/N]",
                line -> switch (line.strip().toLowerCase(Locale.ROOT)) {
                    case "y", "yes" -> Optional.of(true);
                    case "", "n", "no" -> Optional.of(false);
                    default -> Optional.empty();
                },
                false);
    }

    @Override
    public void paired(Address peer, SecurityLevel level, boolean bonded) {
        err.println((bonded ? "bonded with " : "paired, without a bond, with ") + peer + ": " + level);
    }

    @Override
    public void failed(Address peer, BluetoothException failure) {
        if (settings.reportsFailureOf().test(peer)) {
            err.println("warning: the link to " + peer + " was not secured: " + failure.getMessage());
            Exit.pairingAdvice(failure).ifPresent(advice -> err.println("  " + advice));
        }
    }

    private static String sixDigits(int number) {
        return String.format(Locale.ROOT, "%06d", number);
    }
}
