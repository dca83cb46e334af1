package dev.airocbridge.testkit.bringup;

import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.time.Timebase;
import dev.airocbridge.hci.util.Text;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One round of the checklist: every check once, in order. */
final class Round {
    private static final Finding NO_BOARD = Finding.skip("the board does not answer");

    private static final Finding NO_LE = Finding.skip("the chip has no LE");
    private static final Set<String> NAMES =
            Set.of("start", "reset", "identity", "patch", "commands", "buffers", "advertising", "rf-test", "peer");

    private final Checklist plan;
    private final int number;
    private final Subject board;
    private final @Nullable Subject peer;
    private final LinkTally links;
    private final Consumer<CheckResult> results;
    private final Timebase time;
    private boolean anyFailed;
    private int hangs;

    Round(
            Checklist plan,
            int number,
            Subject board,
            @Nullable Subject peer,
            LinkTally links,
            Consumer<CheckResult> results) {
        this.links = links;

        this.plan = plan;
        this.number = number;
        this.board = board;
        this.peer = peer;
        this.results = results;
        this.time = plan.board.port().timebase();
    }

    static boolean isBuiltIn(String name) {
        return NAMES.contains(name)
                || name.matches("baud-\\d+")
                || RadioChecks.ALL.stream().anyMatch(check -> check.name().equals(name));
    }

    /** Runs the checks. Returns false if a board could not be started. */
    boolean run() {
        try {
            boolean started = check("start", () -> BoardChecks.start(board.start()));
            onBoard("reset", BoardChecks::reset);
            onBoard("identity", controller -> BoardChecks.identity(controller, plan));
            onBoard("patch", controller -> BoardChecks.patch(controller, board));
            onBoard("commands", CommandCheck::run);
            onBoard("buffers", ifLe(BoardChecks::buffers));
            onBoard("advertising", ifLe(AdvertisingCheck::run));
            onBoard("rf-test", ifLe(BoardChecks::rfTest));
            // Late, because a speed that the adapter only pretends to have can lose the chip.
            for (int baud : BaudCheck.speeds(plan)) {
                onBoard("baud-" + baud, controller -> BaudCheck.run(controller, baud, BaudCheck.isRequired(plan)));
            }
            boolean peerStarted = peer == null || withPeer(peer, started);
            plan.ownChecks.forEach((name, check) -> {
                board.restart();
                onBoard(name, controller -> runOwn(check, controller));
            });
            return started && peerStarted;
        } finally {
            try {
                board.endRound(anyFailed);
            } finally {
                if (peer != null) {
                    peer.endRound(anyFailed);
                }
            }
        }
    }

    private boolean withPeer(Subject other, boolean started) {
        boolean peerStarted = check("peer", () -> started ? startPeer(other) : NO_BOARD);
        Optional<Controller> own = board.controller();
        Optional<Controller> theirs = other.controller().filter(controller -> peerStarted);
        boolean hasLe = own.map(controller -> controller.info().supportsLe()).orElse(true);
        int hangsBefore = hangs;
        try (RadioChecks radio = hasLe && own.isPresent() && theirs.isPresent()
                ? new RadioChecks(own.get(), theirs.get(), plan, links)
                : null) {
            for (RadioChecks.Check check : RadioChecks.ALL) {
                check(check.name(), () -> {
                    if (radio == null) {
                        return hasLe ? Finding.skip("it needs both boards") : NO_LE;
                    }
                    return hangs > hangsBefore
                            ? Finding.skip("a board hung in an earlier check")
                            : check.body().apply(radio);
                });
            }
        }
        return peerStarted;
    }

    private static Finding startPeer(Subject other) {
        Controller started = other.start();
        started.info().requireLe();
        return BoardChecks.start(started);
    }

    private static Function<Controller, Finding> ifLe(Function<Controller, Finding> body) {
        return controller -> controller.info().supportsLe() ? body.apply(controller) : NO_LE;
    }

    private static Finding runOwn(BoardCheck check, Controller controller) {
        try {
            return Finding.pass(Objects.requireNonNullElse(check.run(controller), ""));
        } catch (InterruptedException e) {
            throw new CancellationException("interrupted");
        } catch (CancellationException e) {
            throw e;
        } catch (Exception | AssertionError e) {
            return Finding.fail(Objects.requireNonNullElse(e.getMessage(), e.toString())
                    .strip()
                    .replaceAll("\\s*\\R\\s*", " "));
        }
    }

    /** If a board's firmware hangs, adds that to the failure's text. */
    private Finding explain(Finding failure) {
        List<String> hung = new ArrayList<>();
        board.examine("the board").ifPresent(hung::add);
        if (peer != null) {
            peer.examine("the peer").ifPresent(hung::add);
        }
        hangs += hung.size();
        return hung.isEmpty()
                ? failure
                : Finding.fail(failure.detail().replaceFirst("\\.?$", ". ") + String.join(". ", hung));
    }

    private void onBoard(String name, Function<Controller, Finding> body) {
        Optional<Controller> controller = board.controller();
        check(
                name,
                () -> controller
                        .map(body)
                        .orElseGet(() -> board.loss().map(Finding::fail).orElse(NO_BOARD)));
    }

    private boolean check(String name, Supplier<Finding> body) {
        long start = time.nanoTime();
        Finding finding;
        try {
            finding = body.get();
        } catch (BadFileException e) {
            throw e; // the capture's file, which is not the board's doing
        } catch (BluetoothException e) {
            finding = Finding.fail(String.valueOf(e.getMessage()));
        }
        if (finding.verdict() == Verdict.FAIL) {
            anyFailed = true;
            finding = explain(finding);
        }
        results.accept(new CheckResult(
                name,
                number,
                finding.verdict(),
                Duration.ofNanos(time.nanoTime() - start),
                Text.printable(finding.detail())));
        return finding.verdict() != Verdict.FAIL;
    }
}
