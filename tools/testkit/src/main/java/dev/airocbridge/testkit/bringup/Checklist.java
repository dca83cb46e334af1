package dev.airocbridge.testkit.bringup;

import dev.airocbridge.hci.airoc.Chip;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Timebase;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.hci.util.Text;
import dev.airocbridge.testkit.bringup.ChecklistReport.Ending;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A pass/fail checklist for a board and its firmware. It advertises and transmits, for a few seconds in all.
 *
 * <pre>{@code
 * Checklist.of(ControllerOptions.of("/dev/ttyUSB0")).expectingChip("CYW20819").run().assertPassed();
 * }</pre>
 *
 * <p>Immutable: each method but {@link #run()} returns a changed copy.
 */
public final class Checklist {
    private static final int MOST_FAILED_STARTS = 3;

    final ControllerOptions board;

    @Nullable
    ControllerOptions peer;

    @Nullable
    String chip;

    @Nullable
    Integer build;

    @Nullable
    Address address;

    List<Integer> bauds = List.of();
    double maxErrorRate = 0.308;
    Map<String, BoardCheck> ownChecks = Map.of();
    private int rounds = 1;
    private Consumer<? super CheckResult> listener = result -> {};

    private Checklist(ControllerOptions board) {
        this.board = board;
    }

    /** A checklist for the board that these options start. Recovery is turned off, as it would hide faults. */
    public static Checklist of(ControllerOptions board) {
        return new Checklist(board.withRecovery(false));
    }

    private Checklist with(Consumer<Checklist> change) {
        Checklist copy = new Checklist(board);
        copy.peer = peer;
        copy.chip = chip;
        copy.build = build;
        copy.address = address;
        copy.bauds = bauds;
        copy.maxErrorRate = maxErrorRate;
        copy.ownChecks = ownChecks;
        copy.rounds = rounds;
        copy.listener = listener;
        change.accept(copy);
        return copy;
    }

    /** Adds the radio checks, against a second board that is known to be good. */
    public Checklist withPeer(ControllerOptions peerBoard) {
        Require.that(!peerBoard.port().equals(board.port()), "the peer must be another board, on another port");
        return with(copy -> copy.peer = peerBoard.withRecovery(false));
    }

    /**
     * Fails the identity check unless the board has this chip.
     *
     * @throws IllegalArgumentException unless the name is in {@link Chip#table()}, in any usual spelling
     */
    public Checklist expectingChip(String name) {
        Require.that(
                Chip.table().stream().anyMatch(known -> known.isCalled(name)),
                "'" + Text.printable(name) + "' is not a known chip; choose from " + Chip.table());
        return with(copy -> copy.chip = name);
    }

    /** Fails the identity check unless the patch has this build, which is the fourth number in its file's name. */
    public Checklist expectingBuild(int number) {
        return with(copy -> copy.build = Require.inRange("a build number", number, 0, 0xFFF));
    }

    public Checklist expectingAddress(Address expected) {
        return with(copy -> copy.address = expected);
    }

    /**
     * The speeds to check, all of which must work. By default they are the usual ones up to the working speed of the
     * options, or without one up to 3,000,000, and one that chip or adapter declines is only a warning.
     */
    public Checklist withBauds(List<Integer> speeds) {
        speeds.forEach(LineSettings.DEFAULT::withBaud);
        return with(copy -> copy.bauds = speeds.stream().distinct().sorted().toList());
    }

    /** The highest packet error rate that passes, from 0 to 1. The default is 0.308, as in the sensitivity test. */
    public Checklist withMaxErrorRate(double share) {
        Require.that(share >= 0 && share <= 1, "the packet error rate's limit must be from 0 to 100%");
        return with(copy -> copy.maxErrorRate = share);
    }

    /**
     * Adds a check of your own, such as one for your firmware's vendor commands. In each round these run last, in the
     * order of adding. A check may attach a host or close the controller, since each gets a newly started one.
     *
     * @throws IllegalArgumentException if another check has that name, or it is not 1 to 40 letters, digits, spaces and
     *     the signs {@code -_.}
     */
    public Checklist withCheck(String name, BoardCheck check) {
        Require.that(
                name.matches("\\w[\\w. -]{0,39}"),
                "a check's name has 1 to 40 letters, digits, spaces and the signs -_. unlike '" + Text.printable(name)
                        + "'");
        Require.that(!Round.isBuiltIn(name) && !ownChecks.containsKey(name), "there is already a check '" + name + "'");
        Map<String, BoardCheck> checks = new LinkedHashMap<>(ownChecks);
        checks.put(name, Objects.requireNonNull(check));
        return with(copy -> copy.ownChecks = checks);
    }

    /**
     * Runs everything this often, from opening the port on, to find rare failures. With a {@linkplain
     * ControllerOptions#withReset reset}, each round begins with it, and loads the patch again. If the options have a capture, it
     * holds the first round, and each later round that fails leaves a numbered file beside it.
     */
    public Checklist withRounds(int count) {
        return with(copy -> copy.rounds = Require.inRange("the number of rounds", count, 1, 1_000_000));
    }

    /** Hears of each result as it comes, on the thread that called {@link #run()}. */
    public Checklist withListener(Consumer<? super CheckResult> resultListener) {
        return with(copy -> copy.listener = resultListener);
    }

    /**
     * Runs the checklists of up to 64 boards, each under a name for the report, as {@link #run()} does. They run at the
     * same time, each with its listener on a thread of its own. If any has a peer they take turns instead, since the
     * radio checks would disturb each other; so several may share one peer. On a virtual clock they take turns too.
     *
     * @throws IllegalArgumentException if two boards have the same port
     */
    public static RigReport runAll(Map<String, Checklist> checklists) {
        return RigRun.run(checklists);
    }

    /**
     * Runs the checks, which blocks. Whatever a board does wrong is in the report, not an exception. An interrupt ends
     * the run early, with a report, and leaves the thread's flag set.
     *
     * @throws dev.airocbridge.hci.error.BluetoothException if a capture cannot be written
     */
    public ChecklistReport run() {
        Timebase time = board.port().timebase();
        long start = time.nanoTime();
        Map<String, CheckSummary> checks = new LinkedHashMap<>();
        Consumer<CheckResult> results = result -> {
            checks.merge(result.name(), CheckSummary.of(result), CheckSummary::plus);
            listener.accept(result);
        };
        Subject subject = new Subject(board);
        Subject peerSubject = peer == null ? null : new Subject(peer);
        LinkTally links = new LinkTally();
        Ending ending = Ending.COMPLETE;
        int round = 0;
        try {
            for (int failedStarts = 0; round < rounds && ending == Ending.COMPLETE; ) {
                boolean started = new Round(this, ++round, subject, peerSubject, links, results).run();
                failedStarts = started ? 0 : failedStarts + 1;
                if (failedStarts == MOST_FAILED_STARTS || (!started && round == 1)) {
                    ending = Ending.UNREACHABLE;
                }
            }
        } catch (CancellationException e) {
            ending = Ending.INTERRUPTED;
            Thread.currentThread().interrupt();
        }
        return new ChecklistReport(
                board.port().name(),
                List.copyOf(checks.values()),
                round,
                ending,
                Duration.ofNanos(time.nanoTime() - start),
                links);
    }
}
