package dev.airocbridge.system.sim;

import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.Phy;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.gap.ScanResult;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.LeFeature;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** What the applications do with further advertising sets, scans and the accept list. Set 0 is left to {@link Node}. */
final class Advertisements {
    private Advertisements() {}

    /** A chip without extended advertising is asked too, and must refuse. */
    static void changeSet(Node node) {
        Dice dice = node.world.dice;
        Journal journal = node.world.journal;
        int set = dice.between(1, 3);
        if (dice.percent(20)) {
            journal.track(node, "end of a set", node.host.stopAdvertising(set));
            return;
        }
        Advertising.Mode mode = dice.oneOf(List.of(Advertising.Mode.values()));
        Advertising.Builder builder = Advertising.builder()
                .set(set)
                .mode(mode)
                .phy(dice.oneOf(List.of(Phy.values())))
                .radioPower(dice.between(-30, 20))
                .resume(dice.oneOf(List.of(Advertising.Resume.values())))
                .interval(Duration.ofMillis(250));
        int structures = mode == Advertising.Mode.CONNECTABLE ? 1 : dice.between(1, 8);
        for (int i = 0; i < structures; i++) {
            builder.manufacturerData(i, structure(i, structures));
        }
        journal.track(node, "extended advertising", node.host.advertise(builder.build()))
                .thenRun(() -> journal.require(
                        node.host.controller().info().supports(LeFeature.EXTENDED_ADVERTISING),
                        node,
                        "claims extended advertising that its chip lacks"));
    }

    /** Each structure says how many there are, so that a scanner can tell whether it has all. */
    private static byte[] structure(int number, int count) {
        byte[] value = new byte[200];
        Arrays.fill(value, (byte) (16 * count + number));
        return value;
    }

    static void scan(Node node) {
        ScanOptions options = ScanOptions.defaults()
                .withEveryPhyOf(node.host.controller().info())
                .matching(result -> {
                    check(node, result);
                    return node.world.dice.percent(30);
                });
        node.world.journal.track(node, "scan", node.host.find(options, Duration.ofMillis(600)));
    }

    private static void check(Node node, ScanResult result) {
        Map<Integer, byte[]> parts = result.data().manufacturerData();
        if (parts.isEmpty() || result.isTruncated() || node.world.nodes.stream().anyMatch(Node::isDamaged)) {
            return;
        }
        node.world.journal.note(node, parts.size() > 1 ? "chained report" : "extended report");
        parts.forEach((number, value) -> node.world.journal.require(
                Arrays.equals(value, structure(number, parts.size())),
                node,
                "heard advertising data that was changed"));
    }

    /** A bonded peer on the accept list goes into the resolving list too, which pauses everything else. */
    static void changeAcceptList(Node node) {
        Address peer = node.world.dice.oneOf(node.world.nodes).address;
        boolean listed = node.host.acceptList().contains(peer);
        node.world.journal.track(
                node, "accept list", listed ? node.host.removeFromAcceptList(peer) : node.host.addToAcceptList(peer));
    }
}
