package dev.airocbridge.system.sim;

import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.host.Connection;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** The end of a run: the faults stop, and then all that was promised must come true. */
final class Audit {
    private static final int MOST_REVISITS = 10;

    private int revisits;
    /** Above the longest deadline in the stack, the GATT client's two minutes. */
    private static final Duration PATIENCE = Duration.ofMinutes(3);

    /** For the longest stall to end, and the watchdog to notice a chip that restarted in silence. */
    private static final Duration NOTICE_TIME = Duration.ofSeconds(20);

    private static final Duration POLL = Duration.ofMillis(100);

    private final World world;
    private final Journal journal;

    Audit(World world) {
        this.world = world;
        this.journal = world.journal;
    }

    void run() {
        for (Runnable stage : List.<Runnable>of(this::calm, this::drain, this::part, this::revisit, this::close)) {
            if (journal.violations.isEmpty()) {
                stage.run();
            }
        }
    }

    private void calm() {
        journal.tell("all", "the faults end");
        for (Node node : world.nodes) {
            node.board.faults().clear();
            node.slowness = Duration.ZERO;
            if (node.isDamaged() || node.mispatched) {
                // A changed command may have set the chip to anything, which only a power cycle is sure to undo.
                journal.note(node, "power cycle");
                node.board.faults().replug();
            }
        }
        if (world.nodes.stream().anyMatch(node -> node.hurt || node.isDamaged())) {
            world.clock.sleep(NOTICE_TIME);
        }
        for (Node node : world.nodes) {
            if (node.equipment.controller().recovery()) {
                journal.require(await(node::isUp) && node.isAlive(), node, "did not recover");
            } else {
                journal.require(node.isUp() || node.host.closed().isCompletedExceptionally(), node, "died unreported");
            }
            if (!node.isAlive()) {
                node.board.faults().unplug(); // or its chip would go on paging, and hold links that nobody can end
            }
        }
    }

    private void drain() {
        await(() -> ends().noneMatch(end -> end.connection.isOpen() && end.peer != null && !end.peer.isAlive()));
        long arrived;
        do { // a slow link may need longer than our patience for what is queued, but it must not stand still
            arrived = world.values;
        } while (!await(this::isDrained) && world.values > arrived);
        journal.requireNothingOwed();
        ends().toList().forEach(End::audit);
        requireRest();
    }

    private boolean isDrained() {
        return journal.owesNothing()
                && ends().allMatch(End::isDrained)
                && living().allMatch(Node::isAtRest)
                && ends().allMatch(Audit::hasEmptyQueues);
    }

    private static boolean hasEmptyQueues(End end) {
        return !end.connection.isOpen()
                || (end.connection.server().isOpen() // or else the link is about to end
                        && end.connection.server().pendingIndications() == 0
                        && end.connection.bearers().stream()
                                .allMatch(bearer -> bearer.queueDepth().bytes() == 0));
    }

    private void part() {
        journal.tell("all", "the links end");
        world.ending = true;
        ends().filter(end -> end.connection.isOpen())
                .forEach(end -> end.attempt("last disconnect", end.connection.disconnect()));
        await(() -> journal.owesNothing() && living().allMatch(node -> hasNoLink(node) && node.isAtRest()));
        journal.requireNothingOwed();
        ends().forEach(end -> journal.require(end.connection.closed().isDone(), end, "never ended"));
        living().forEach(node ->
                journal.require(hasNoLink(node), node, "is left with " + node.board.linkCount() + " links"));
        requireRest();
    }

    private static boolean hasNoLink(Node node) {
        return node.board.linkCount() == 0 && node.host.connections().isEmpty();
    }

    private void requireRest() {
        living().forEach(node -> journal.require(node.isAtRest(), node, "credits or ring slots did not come back"));
    }

    /** Each survivor still advertises, serves its database and connects. */
    private void revisit() {
        List<Node> survivors = living().toList();
        survivors.forEach(Node::requireRestored);
        for (int i = 0; survivors.size() > 1 && i < survivors.size(); i++) {
            Node from = survivors.get(i);
            Node to = survivors.get((i + 1) % survivors.size());
            journal.tell(from, "visits " + to);
            try (Connection link = visit(from, to)) {
                byte[] value =
                        link.client().read(Schema.handle(Schema.READ), 0, 10).await();
                journal.require(Arrays.equals(value, Arrays.copyOf(Schema.TEXT, 10)), to, "serves a wrong value");
            } catch (BluetoothException e) {
                journal.violate(from, "cannot reach " + to + " any more: " + e.getMessage());
            }
            await(() -> hasNoLink(from) && hasNoLink(to));
        }
    }

    /** A stranger cannot follow a private address that changes during its attempt. */
    private Connection visit(Node from, Node to) {
        Address address = to.host.address();
        try {
            return from.host
                    .connect(
                            address,
                            ConnectOptions.defaults()
                                    .withTimeout(Duration.ofSeconds(address.equals(to.address) ? 30 : 2)))
                    .await();
        } catch (DeadlineException e) {
            if (address.equals(to.host.address()) || ++revisits > MOST_REVISITS) {
                throw e;
            }
            return visit(from, to);
        }
    }

    private void close() {
        for (Node node : world.nodes) {
            node.requireOnlyOurExceptions();
            node.host.close();
            journal.require(node.host.closed().isDone(), node, "did not close");
        }
    }

    private Stream<Node> living() {
        return world.nodes.stream().filter(Node::isAlive);
    }

    private Stream<End> ends() {
        return world.nodes.stream().flatMap(node -> node.ends.stream());
    }

    /** Polls, since these conditions are too dear to ask after each step of the clock. */
    private boolean await(BooleanSupplier condition) {
        long deadline = world.clock.nanoTime() + PATIENCE.toNanos();
        while (!condition.getAsBoolean()) {
            if (world.clock.nanoTime() > deadline) {
                return false;
            }
            world.clock.sleep(POLL);
        }
        return true;
    }
}
