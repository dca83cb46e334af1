package dev.airocbridge.testkit.bringup;

import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.time.Timebase;
import dev.airocbridge.hci.util.Text;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Every check once, in order. */
final class Round {
    private static final Finding NO_BOARD = Finding.skip("the board does not answer");

    private final Checklist plan;
    private final int number;
    private final Subject board;
    private final @Nullable Subject peer;
    private final Consumer<CheckResult> results;
    private final Timebase time;
    private boolean anyFailed;

    Round(Checklist plan, int number, Subject board, @Nullable Subject peer, Consumer<CheckResult> results) {
        this.plan = plan;
        this.number = number;
        this.board = board;
        this.peer = peer;
        this.results = results;
        this.time = plan.board.port().timebase();
    }

    /** Returns false if a board could not be started. */
    boolean run() {
        try {
            boolean started = check("start", () -> BoardChecks.start(board.start()));
            onBoard("reset", BoardChecks::reset);
            onBoard("identity", controller -> BoardChecks.identity(controller, plan));
            onBoard("patch", controller -> BoardChecks.patch(controller, board));
            onBoard("commands", CommandCheck::run);
            onBoard("buffers", BoardChecks::buffers);
            onBoard("advertising", BoardChecks::advertising);
            onBoard("rf-test", BoardChecks::rfTest);
            // Late, because a speed that the adapter only pretends to have can lose the chip.
            for (int baud : BaudCheck.speeds(plan)) {
                onBoard("baud-" + baud, controller -> BaudCheck.run(controller, baud, BaudCheck.isRequired(plan)));
            }
            return (peer == null || withPeer(peer, started)) && started;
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
        boolean peerStarted = check("peer", () -> started ? BoardChecks.start(other.start()) : NO_BOARD);
        Optional<Controller> own = board.controller();
        Optional<Controller> theirs = other.controller();
        try (RadioChecks radio =
                own.isPresent() && theirs.isPresent() ? new RadioChecks(own.get(), theirs.get(), plan) : null) {
            for (RadioChecks.Check check : RadioChecks.ALL) {
                check(
                        check.name(),
                        () -> radio == null
                                ? Finding.skip("it needs both boards")
                                : check.body().apply(radio));
            }
        }
        return peerStarted;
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
        anyFailed |= finding.verdict() == Verdict.FAIL;
        results.accept(new CheckResult(
                name,
                number,
                finding.verdict(),
                Duration.ofNanos(time.nanoTime() - start),
                Text.printable(finding.detail())));
        return finding.verdict() != Verdict.FAIL;
    }
}
