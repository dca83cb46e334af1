package dev.airocbridge.system.sim;

import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.VirtualClock;
import java.io.PrintStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One run: two to four stacks on one radio and one virtual clock, with everything drawn from one seed. */
final class World {
    final Dice dice;
    final VirtualClock clock = VirtualClock.create();
    final Emulator emulator = Emulator.on(clock);
    final Journal journal;
    final List<Node> nodes = new ArrayList<>();
    final List<Flow> flows = new ArrayList<>();

    /** Whether noise may strike a line that has no checksum, which waives the checks of its values. */
    final boolean allowsDamage;

    long values;

    /** The audit is ending every link. */
    boolean ending;

    private final int severePercent;
    private final Set<Set<Node>> parting = new LinkedHashSet<>();
    private int stepsLeft;

    World(long seed, @Nullable PrintStream log) {
        dice = new Dice(seed);
        journal = new Journal(clock, log);
        allowsDamage = dice.percent(15);
        severePercent = dice.oneOf(0, 0, 2, 4, 10);
        stepsLeft = dice.between(10, 50);
    }

    Journal run() {
        try {
            for (int count = dice.oneOf(2, 2, 2, 2, 2, 3, 3, 4); nodes.size() < count; ) {
                nodes.add(new Node(this, String.valueOf((char) ('A' + nodes.size()))));
            }
            Operations.connect(nodes.get(0));
            clock.schedule(dice.upToMillis(1500), this::step);
            clock.runUntil(this::isCalm, Duration.ofHours(1));
            new Audit(this).run();
            nodes.forEach(node -> node.board.breaches().forEach(breach -> journal.violate(node, breach)));
        } catch (RuntimeException | AssertionError | StackOverflowError e) {
            journal.violate(
                    "the run",
                    "ended with " + e + " at "
                            + Arrays.stream(e.getStackTrace()).limit(4).toList());
        }
        journal.count("values", values);
        journal.count("virtual ms", clock.nanoTime() / 1_000_000);
        return journal;
    }

    /** Steps are tasks on the clock, so that they also fall in the middle of a recovery. */
    private void step() {
        Node node = dice.oneOf(nodes);
        List<End> open =
                node.ends.stream().filter(end -> end.connection.isOpen()).toList();
        int pause = 250;
        if (dice.percent(severePercent)) {
            Mishaps.SEVERE.draw(this, node);
            pause = 3000;
        } else if (dice.percent(15)) {
            Mishaps.MILD.draw(this, node);
        } else if (!node.ends.isEmpty() && dice.percent(3)) {
            Operations.ON_CONNECTION.draw(this, dice.oneOf(node.ends)); // even one that has closed
        } else if (open.isEmpty() || dice.percent(8)) {
            Operations.ON_NODE.draw(this, node);
            pause = 600;
        } else {
            Operations.ON_CONNECTION.draw(this, dice.oneOf(open));
        }
        if (--stepsLeft > 0) {
            clock.schedule(dice.percent(25) ? Duration.ZERO : dice.upToMillis(pause), this::step);
        }
    }

    boolean isCalm() {
        return stepsLeft == 0;
    }

    @Nullable
    Node nodeAt(Address address) {
        return nodes.stream().filter(node -> node.uses(address)).findFirst().orElse(null);
    }

    void allowParting(Node one, Node other) {
        parting.add(Set.of(one, other));
    }

    boolean mayPart(Node one, Node other) {
        return ending || parting.contains(Set.of(one, other));
    }
}
