package dev.airocbridge.system.sim;

import dev.airocbridge.emulator.Direction;
import dev.airocbridge.emulator.Faults;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import java.util.List;
import java.util.function.Consumer;

/** What goes wrong. */
final class Mishaps {
    /** These must cost nothing: no value, no established link and no controller. Noise is excused only without a checksum. */
    static final Menu<Node> MILD = new Menu<Node>()
            .add(2, "split reads", node -> node.board.faults().splitReads(node.world.dice.percent(70)))
            .add(2, "short stall", node -> node.board.faults().stall(node.world.dice.upToMillis(300)))
            .add(2, "radio errors", Mishaps::radioErrors)
            .add(2, "links fail to establish", Mishaps::failLinks)
            .add(3, "slow callback", node -> node.slowness = node.world.dice.upToMillis(1500))
            .add(2, "throwing callbacks", node -> node.throwingPercent = node.world.dice.oneOf(0, 10, 100))
            .add(2, "lost bytes", node -> noise(node, (faults, way, on) -> faults.loseBytes(way, on ? 0.002 : 0)))
            .add(2, "changed bytes", node -> noise(node, (faults, way, on) -> faults.changeBytes(way, on ? 0.002 : 0)))
            .add(1, "stray bytes", node -> noise(node, (faults, way, on) -> faults.strayBytes(way, on ? 0.1 : 0)))
            .add(
                    1,
                    "lost run of bytes",
                    node -> noise(node, (faults, way, on) -> faults.loseNextBytes(way, on ? 5 : 0)))
            .add(2, "lost frames", node -> noise(node, (faults, way, on) -> faults.loseFrames(on ? 0.1 : 0)));

    /** These may end links and controllers, which must be reported. */
    static final Menu<Node> SEVERE = new Menu<Node>()
            .add(3, "hardware error", hurting(node -> node.board.faults().hardwareError()))
            .add(3, "chip restart", hurting(Mishaps::restart))
            .add(2, "unplug", hurting(node -> node.board.faults().unplug(node.world.dice.upToMillis(1500))))
            .add(2, "long stall", hurting(node -> node.board.faults().stall(node.world.dice.upToMillis(8000))))
            .add(2, "out of range", hurting(Mishaps::outOfRange))
            .add(1, "Reset command", hurting(Mishaps::reset));

    private interface Noise {
        void set(Faults faults, Direction way, boolean on);
    }

    private Mishaps() {}

    private static Consumer<Node> hurting(Consumer<Node> mishap) {
        return node -> {
            node.hurt = true;
            mishap.accept(node);
        };
    }

    private static void noise(Node node, Noise noise) {
        World world = node.world;
        if (node.equipment.hasChecksum() || world.allowsDamage) {
            Direction way = world.dice.oneOf(List.of(Direction.values()));
            node.noisy = true;
            noise.set(node.board.faults(), way, true);
            world.clock.schedule(world.dice.upToMillis(600), () -> noise.set(node.board.faults(), way, false));
        }
    }

    private static void radioErrors(Node node) {
        node.board.faults().packetErrors(0.2);
        node.world.clock.schedule(
                node.world.dice.upToMillis(500), () -> node.board.faults().packetErrors(0));
    }

    private static void failLinks(Node node) {
        node.losesLinks = true;
        node.board.faults().failLinks(0.5);
        node.world.clock.schedule(
                node.world.dice.upToMillis(1500), () -> node.board.faults().failLinks(0));
    }

    private static void outOfRange(Node node) {
        node.board.setInRange(false);
        node.world.clock.schedule(node.world.dice.upToMillis(3000), () -> node.board.setInRange(true));
    }

    private static void restart(Node node) {
        node.mispatched |=
                !node.isUp() && node.equipment.controller().firmware().isPresent();
        node.board.faults().restart();
    }

    private static void reset(Node node) {
        node.world.journal.track(node, "Reset", node.host.controller().send(Command.of(Opcode.RESET)));
    }
}
