package dev.airocbridge.system.sim;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.att.MultiNotification;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.ConnectionParameters;
import dev.airocbridge.gap.Phy;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.host.Connection;
import dev.airocbridge.security.SecurityLevel;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;

/** What the applications do. */
final class Operations {
    static final Menu<Node> ON_NODE = new Menu<Node>()
            .add(6, "connect", Operations::connect)
            .add(1, "database change", Node::changeDatabase)
            .add(2, "scan", Advertisements::scan)
            .add(2, "advertising set", Advertisements::changeSet)
            .add(1, "accept list change", Advertisements::changeAcceptList);

    static final Menu<End> ON_CONNECTION = new Menu<End>()
            .add(14, "notifications", Operations::notifications)
            .add(10, "write commands", Operations::commands)
            .add(3, "multiple notification", Operations::multiple)
            .add(5, "indication", Operations::indicate)
            .add(4, "read", Operations::read)
            .add(5, "write", Operations::write)
            .add(3, "protected access", Operations::protectedAccess)
            .add(2, "pairing", end -> end.attempt("pairing", end.connection.pair()))
            .add(2, "encryption", end -> end.attempt("encryption", end.connection.secure(SecurityLevel.ENCRYPTED)))
            .add(3, "open bearers", Operations::openBearers)
            .add(2, "change a bearer", Operations::changeBearer)
            .add(2, "open channels", ChannelEnd::open)
            .add(6, "use a channel", ChannelEnd::use)
            .add(4, "link update", Operations::updateLink)
            .add(1, "rediscovery", end -> end.expect("rediscovery", end.client.rediscover()))
            .add(2, "disconnect", Operations::disconnect);

    private static final int NOTIFIED = Schema.handle(Schema.NOTIFIED);
    private static final int WRITTEN = Schema.handle(Schema.WRITTEN);
    private static final int READ = Schema.handle(Schema.READ);
    private static final int SECRET = Schema.handle(Schema.SECRET);

    private Operations() {}

    static void connect(Node node) {
        World world = node.world;
        Node peer = world.dice.oneOf(
                world.nodes.stream().filter(other -> other != node).toList());
        boolean bredr = world.dice.percent(30) && node.hasBredr() && peer.hasBredr();
        Pending<Connection> attempt = node.host.connect(
                bredr ? peer.address : peer.host.address(),
                ConnectOptions.defaults()
                        .withTransport(bredr ? Transport.BR_EDR : Transport.LE)
                        .withParameters(parameters(world.dice))
                        .withTimeout(Duration.ofSeconds(2)));
        // A link that comes too late for its attempt is ended at once.
        world.journal.track(node, "connect", attempt).exceptionally(failure -> {
            world.allowParting(node, peer);
            return null;
        });
        if (world.dice.percent(10)) {
            world.clock.schedule(world.dice.upToMillis(150), () -> attempt.cancel(false));
        }
    }

    static ConnectionParameters parameters(Dice dice) {
        Duration interval = Duration.ofNanos(1_250_000L * dice.oneOf(6, 6, 8, 12, 24));
        return new ConnectionParameters(interval, interval, dice.oneOf(0, 0, 2), Duration.ofSeconds(1));
    }

    private static ValueSender onAnyBearer(End end, ValueSender sender) {
        List<AttBearer> bearers = end.connection.bearers();
        return !bearers.isEmpty() && end.world.dice.percent(30) ? sender.via(end.world.dice.oneOf(bearers)) : sender;
    }

    private static ValueSender notifier(End end) {
        return end.connection.server().notifications(end.node.local(Schema.NOTIFIED));
    }

    private static void notifications(End end) {
        end.pump(Flow.Kind.NOTIFICATIONS, onAnyBearer(end, notifier(end))).burst();
    }

    private static void commands(End end) {
        end.expect("command stream", end.client.writeCommands(WRITTEN))
                .thenAccept(sender -> end.world.clock.schedule(
                        Duration.ZERO,
                        () -> end.pump(Flow.Kind.COMMANDS, onAnyBearer(end, sender))
                                .burst()));
    }

    private static void multiple(End end) {
        Flow flow = end.pump(Flow.Kind.NOTIFICATIONS, notifier(end)).flow;
        MultiNotification values = new MultiNotification();
        for (int count = end.world.dice.between(1, 6); values.count() < count; ) {
            values.add(NOTIFIED, flow.value(values.count(), end.world.dice.between(Flow.MIN_LENGTH, 20)));
        }
        if (end.connection.server().notify(values).isAccepted()) {
            flow.accept(values.count());
        }
    }

    private static void indicate(End end) {
        int longest = Math.min(end.connection.mtu() - AttBearer.HEADER_SIZE, 100);
        byte[] value = end.indications.value(0, end.world.dice.between(Flow.MIN_LENGTH, longest));
        Pending<Void> confirmed = end.connection.server().indicate(end.node.local(Schema.INDICATED), value);
        requireArrival(end.indications, end.attempt("indication", confirmed));
    }

    private static void write(End end) {
        byte[] value = end.writes.value(0, end.world.dice.oneOf(8, 20, 21, 70, 250, 512));
        boolean isLong = value.length > end.connection.mtu() - AttBearer.HEADER_SIZE;
        requireArrival(end.writes, end.expect(isLong ? "long write" : "write", end.client.write(WRITTEN, value)));
    }

    private static void requireArrival(Flow flow, Pending<Void> acknowledged) {
        int number = flow.accept(1);
        acknowledged.thenRun(() -> flow.from.world.journal.require(
                flow.from.isDamaged() || flow.hasArrived(number), flow, "a value was acknowledged but never arrived"));
    }

    private static void read(End end) {
        end.expect("read", end.client.read(READ))
                .thenAccept(value -> end.world.journal.require(
                        end.isDamaged() || Arrays.equals(value, Schema.TEXT), end, "read a wrong value"));
    }

    /** The server's handlers check that the link is encrypted. */
    private static void protectedAccess(End end) {
        if (end.world.dice.percent(50)) {
            end.attempt("protected read", end.client.read(SECRET));
        } else {
            end.attempt("protected write", end.client.write(SECRET, new byte[end.world.dice.oneOf(1, 40)]));
        }
    }

    private static void openBearers(End end) {
        end.attempt("open bearers", end.connection.openBearers(end.world.dice.between(1, 3)));
    }

    private static void changeBearer(End end) {
        List<AttBearer> enhanced =
                end.connection.bearers().stream().filter(AttBearer::isEnhanced).toList();
        if (enhanced.isEmpty()) {
            return;
        }
        AttBearer bearer = end.world.dice.oneOf(enhanced);
        if (end.world.dice.percent(50)) {
            bearer.close();
        } else {
            end.attempt("reconfiguration", end.connection.reconfigureBearers(List.of(bearer), AttBearer.MAX_MTU, 519));
        }
    }

    private static void updateLink(End end) {
        Dice dice = end.world.dice;
        Connection link = end.connection;
        switch (end.isLe() ? dice.between(0, 4) : 0) {
            case 0 -> end.attempt("RSSI", link.readRssi());
            case 1 -> end.attempt("PHY update", link.updatePhy(dice.oneOf(List.of(Phy.LE_1M, Phy.LE_2M))));
            case 2 -> end.attempt("data length update", link.updateDataLength(dice.oneOf(27, 100, 251)));
            default -> end.attempt("parameter update", link.updateParameters(parameters(dice)));
        }
    }

    private static void disconnect(End end) {
        if (end.peer != null) {
            end.world.allowParting(end.node, end.peer);
        }
        end.attempt("disconnect", end.connection.disconnect());
    }
}
