package dev.airocbridge.cli.peer;

import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.common.StateDirectory;
import dev.airocbridge.gap.Role;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.host.Connection;
import dev.airocbridge.security.BondStore;
import dev.airocbridge.security.IoCapability;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.SecurityOptions;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.io.Reader;
import java.io.Writer;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalInt;
import java.util.TreeSet;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options of every command that may pair. */
public final class SecurityMixin {
    private static final int ORDER = 800;

    private static final Map<String, SecurityLevel> LEVELS = Map.of(
            "none", SecurityLevel.NONE,
            "encrypted", SecurityLevel.ENCRYPTED,
            "authenticated", SecurityLevel.AUTHENTICATED,
            "secure-connections", SecurityLevel.AUTHENTICATED_SECURE_CONNECTIONS);

    private static final Map<String, IoCapability> CAPABILITIES = Map.of(
            "none", IoCapability.NO_INPUT_NO_OUTPUT,
            "display", IoCapability.DISPLAY_ONLY,
            "display-yes-no", IoCapability.DISPLAY_YES_NO,
            "keyboard", IoCapability.KEYBOARD_ONLY,
            "keyboard-display", IoCapability.KEYBOARD_DISPLAY);

    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(
            names = "--security",
            paramLabel = "LEVEL",
            order = ORDER,
            description = "Secure each link at once, and refuse weaker pairing: none, encrypted, authenticated (MITM"
                    + " protection) or secure-connections (authenticated, with a 16-byte key).")
    private String level = "none";

    @Option(
            names = "--io",
            paramLabel = "IO",
            order = ORDER + 1,
            description = "What this side offers for pairing: none, display, display-yes-no, keyboard or"
                    + " keyboard-display. Default: none (Just Works), unless --security or --passkey needs more.")
    private @Nullable String io;

    @Option(
            names = "--passkey",
            paramLabel = "DIGITS",
            order = ORDER + 2,
            description = "Use this passkey, instead of asking for one or showing a random one.")
    private @Nullable String passkey;

    @Option(names = "--yes", order = ORDER + 3, description = "Confirm a numeric comparison without asking.")
    private boolean yes;

    @Option(names = "--legacy-pairing", order = ORDER + 4, description = "Do not offer LE Secure Connections.")
    private boolean legacy;

    @Option(names = "--refuse-legacy", order = ORDER + 5, description = "Pair only with Secure Connections.")
    private boolean refuseLegacy;

    @Option(
            names = "--min-key-size",
            paramLabel = "N",
            order = ORDER + 6,
            description = "The shortest key accepted, in bytes. Default: 7.")
    private int minKeySize = SecurityLevel.MIN_KEY_SIZE;

    @Option(
            names = "--max-key-size",
            paramLabel = "N",
            order = ORDER + 7,
            description = "The longest key offered, in bytes. Default: 16.")
    private int maxKeySize = SecurityLevel.MAX_KEY_SIZE;

    @Option(names = "--no-bonding", order = ORDER + 8, description = "Pair without keeping keys.")
    private boolean noBonding;

    @Option(names = "--replace-bonds", order = ORDER + 9, description = "Let a new pairing replace a stored bond.")
    private boolean replaceBonds;

    @Option(names = "--no-pairing", order = ORDER + 10, description = "Refuse pairing that a peer starts.")
    private boolean noPairing;

    @Option(
            names = "--privacy",
            order = ORDER + 11,
            description = "Use a resolvable private address, and a new one every 15 minutes.")
    private boolean privacy;

    private volatile @Nullable Address awaited;

    /** Runs a step that secures the link to this peer and reports its own failure, which the agent then leaves out. */
    public <T> T awaiting(Address peer, Supplier<T> step) {
        awaited = peer;
        try {
            return step.get();
        } finally {
            awaited = null;
        }
    }

    static Path bondFile(Path stateDir) {
        return stateDir.resolve(StateDirectory.BOND_FILE);
    }

    /** The level that {@code --security} asks for. */
    public SecurityLevel level() {
        return choose("--security", level, LEVELS);
    }

    /** The security options for a central, with its user at the terminal. A damaged bond file is reported now. */
    public SecurityOptions options(Path stateDir) {
        return atTerminal(stateDir, Role.CENTRAL);
    }

    /** The security options for a peripheral, which shows a fixed passkey rather than typing it. */
    public SecurityOptions peripheralOptions(Path stateDir) {
        return atTerminal(stateDir, Role.PERIPHERAL);
    }

    /**
     * The security options for a command that plays both roles, goes on after a failure, and reads the user's answers
     * itself.
     */
    public SecurityOptions options(Path stateDir, Prompts questions) {
        return withUser(stateDir, questions, IoCapability.KEYBOARD_ONLY, true);
    }

    /**
     * The security options for two boards of one command, which type the same passkey and keep their bonds in memory.
     */
    public SecurityOptions options() {
        OptionalInt shared = OptionalInt.of(passkey().orElse(0));
        IoCapability offered = io(IoCapability.KEYBOARD_ONLY, IoCapability.KEYBOARD_ONLY);
        PrintWriter nobody = new PrintWriter(Writer.nullWriter());
        Prompts none = new Prompts(Reader.nullReader(), nobody);
        return policy().withAgent(new TerminalAgent(
                none, nobody, new TerminalAgent.Settings(offered, shared, true, peer -> false)));
    }

    /** Raises the link to {@code --security}. A peripheral disconnects a central that does not reach that level. */
    public Pending<SecurityLevel> secure(Connection connection) {
        Pending<SecurityLevel> secured = connection.secure(level());
        if (connection.role() == Role.PERIPHERAL) {
            secured.whenComplete((reached, failure) -> {
                if (failure != null) {
                    connection.disconnect();
                }
            });
        }
        return secured;
    }

    private SecurityOptions atTerminal(Path stateDir, Role role) {
        boolean peripheral = role == Role.PERIPHERAL;
        Prompts questions = new Prompts(new InputStreamReader(System.in, Charset.defaultCharset()), job().err());
        return withUser(
                stateDir, questions, peripheral ? IoCapability.DISPLAY_ONLY : IoCapability.KEYBOARD_ONLY, peripheral);
    }

    private SecurityOptions withUser(Path stateDir, Prompts questions, IoCapability withPasskey, boolean goesOn) {
        IoCapability offered = io(withPasskey, IoCapability.KEYBOARD_DISPLAY);
        PrintWriter err = job().err();
        BondStore store = BondStore.file(bondFile(stateDir));
        SecurityOptions options = policy().withBondStore(store)
                .withAgent(new TerminalAgent(
                        questions,
                        err,
                        new TerminalAgent.Settings(offered, passkey(), yes, peer -> goesOn && !peer.equals(awaited))));
        // A bond that is there already is written to as well: it holds subscriptions and sign counters.
        if (privacy || !(noBonding || noPairing) || !store.bonds().isEmpty()) {
            StateDirectory.requireBondsWritable(stateDir);
        }
        store.bonds();
        return options;
    }

    private SecurityOptions policy() {
        int shortest = keySize("--min-key-size", minKeySize);
        SecurityLevel minimum = level().and(SecurityLevel.ENCRYPTED.withKeySize(shortest));
        SecurityOptions options = SecurityOptions.defaults()
                .withMinimum(refuseLegacy ? minimum.withSecureConnections() : minimum)
                .withSecureConnections(!legacy)
                .withMaxKeySize(keySize("--max-key-size", maxKeySize))
                .withBonding(!noBonding)
                .withReplaceBonds(replaceBonds)
                .withRaiseOnRefusal(level().encrypted())
                .withPairable(!noPairing);
        return privacy ? options.withPrivacy(Duration.ofMinutes(15)) : options;
    }

    private IoCapability io(IoCapability withPasskey, IoCapability toAuthenticate) {
        if (io == null) {
            if (passkey != null) {
                return withPasskey;
            }
            return level().authenticated() ? toAuthenticate : IoCapability.NO_INPUT_NO_OUTPUT;
        }
        IoCapability chosen = choose("--io", io, CAPABILITIES);
        if (chosen == IoCapability.NO_INPUT_NO_OUTPUT && (passkey != null || level().authenticated())) {
            throw job().usage("--io none allows only Just Works, which has no passkey and is not authenticated");
        }
        return chosen;
    }

    private OptionalInt passkey() {
        if (passkey == null) {
            return OptionalInt.empty();
        }
        OptionalInt parsed = TerminalAgent.parsePasskey(passkey);
        if (parsed.isEmpty()) {
            throw job().usage("--passkey takes up to six digits");
        }
        return parsed;
    }

    private static int keySize(String option, int bytes) {
        return Require.inRange(option, bytes, SecurityLevel.MIN_KEY_SIZE, SecurityLevel.MAX_KEY_SIZE);
    }

    private <T> T choose(String option, String given, Map<String, T> choices) {
        T chosen = choices.get(given.toLowerCase(Locale.ROOT));
        if (chosen == null) {
            throw job().usage(option + " takes one of " + String.join(", ", new TreeSet<>(choices.keySet())) + ", not '"
                    + given + "'");
        }
        return chosen;
    }

    private Job job() {
        return (Job) command.userObject();
    }
}
