package dev.airocbridge.system.sim;

import dev.airocbridge.att.AttMetric;
import dev.airocbridge.emulator.Board;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.gatt.server.GattServer;
import dev.airocbridge.gatt.server.ServedDatabase;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.internal.ManagedController;
import dev.airocbridge.hci.engine.HciEngine;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.LeFeature;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.time.internal.Simulation;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.uuid.Uuid;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One whole stack on its board, with the application that serves {@link Schema}. */
final class Node {
    final World world;
    final Equipment equipment;
    final Board board;
    final Address address;
    final BleHost host;
    final ServedDatabase served;
    final List<End> ends = new ArrayList<>();

    /** It has met a fault that may cost it its controller or its links. */
    boolean hurt;

    /** Whether its new links have been made to fail to establish. */
    boolean losesLinks;

    /** Bytes on its line were lost or changed. */
    boolean noisy;

    /** Its chip restarted while it was being patched, and may have chosen H5 without the patch. */
    boolean mispatched;

    boolean databaseChanged;

    /** The share of its callbacks that throw. */
    int throwingPercent;

    /** How long its next callback takes. */
    Duration slowness = Duration.ZERO;

    private final String name;
    private final int credits;
    private final Set<Address> privateAddresses = new HashSet<>();
    private @Nullable Service extra;
    private long thrown;

    Node(World world, String name) {
        this.world = world;
        this.name = name;
        equipment = Equipment.draw(world.emulator, world.dice);
        board = equipment.board();
        address = board.address();
        host = BleHost.open(equipment.controller(), equipment.host());
        credits = engine().acl().credits();
        served = host.serve(Schema.database());
        listen();
        host.advertise(advertising(name)).await();
        if (hasBredr()) {
            host.acceptBredr().await();
        }
        if (host.controller().info().supports(LeFeature.EXTENDED_ADVERTISING) && world.dice.percent(70)) {
            Advertisements.changeSet(this);
            Advertisements.scan(this);
        }
        if (equipment.host().security().privacy().isPresent()) {
            noteAddress();
        }
        world.journal.tell(this, describe());
    }

    /** A connection event can trail a change of address, so the earlier ones are kept. */
    private void noteAddress() {
        privateAddresses.add(host.address());
        if (isAlive()) {
            world.clock.schedule(Duration.ofMillis(200), this::noteAddress);
        }
    }

    boolean uses(Address any) {
        return address.equals(any) || host.address().equals(any) || privateAddresses.contains(any);
    }

    boolean hasBredr() {
        return host.controller().info().supportsBredr();
    }

    static Advertising advertising(String name) {
        return Advertising.builder()
                .name(name)
                .resume(Advertising.Resume.ALWAYS)
                .interval(Duration.ofMillis(150))
                .build();
    }

    private String describe() {
        ControllerOptions options = equipment.controller();
        return board.chip() + (equipment.isH5() ? ", " + options.h5() : ", H4") + ", " + board.baud() + " baud, "
                + credits + " buffers" + (board.isPatched() ? ", patched" : "")
                + (options.recovery() ? ", with recovery" : "");
    }

    private void listen() {
        host.onConnection(connection -> {
            ends.add(new End(this, connection));
            misbehave();
        });
        host.controller().onFault(fault -> {
            world.journal.note(this, "fault " + fault.kind());
            world.journal.tell(this, String.valueOf(fault.getMessage()));
            world.journal.require(hurt || isDamaged(), this, "lost its controller for no reason: " + fault);
            misbehave();
        });
        host.controller().onRecovery(info -> {
            world.journal.note(this, "recovered");
            misbehave();
        });
        ChannelEnd.listen(this);
        served.onSubscription(subscription -> misbehave());
        served.onWrite(local(Schema.WRITTEN), (client, value) -> endOf(client).receive(value));
        served.onWritten((client, value) -> misbehave());
        served.onReadLater(local(Schema.READ), request -> {
            CompletableFuture<byte[]> answer = new CompletableFuture<>();
            world.clock.schedule(world.dice.upToMillis(100), () -> answer.complete(Schema.TEXT));
            return answer;
        });
        served.onRead(local(Schema.SECRET), request -> {
            requireEncrypted(request.client());
            return Schema.TEXT;
        });
        served.onWrite(local(Schema.SECRET), (client, value) -> requireEncrypted(client));
    }

    private void requireEncrypted(GattServer client) {
        world.journal.require(client.securityLevel().encrypted(), this, "let a plain link at a protected value");
    }

    private End endOf(GattServer client) {
        for (End end : ends) {
            if (end.connection.server().equals(client)) {
                return end;
            }
        }
        throw new AssertionError("data came before its connection was announced");
    }

    /** Ends each of the application's callbacks, which may thus be slow or throw. */
    void misbehave() {
        if (!slowness.isZero()) {
            ((Simulation) world.clock).occupy(engine().loop(), slowness);
            slowness = Duration.ZERO;
        }
        if (throwingPercent > 0 && world.dice.percent(throwingPercent)) {
            thrown++;
            throw new Tantrum();
        }
    }

    void changeDatabase() {
        databaseChanged = true;
        if (extra == null) {
            extra = served.database().add(Schema.extraService());
        } else {
            served.database().remove(extra);
            extra = null;
        }
    }

    Characteristic local(Uuid uuid) {
        return served.database().characteristic(uuid);
    }

    HciEngine engine() {
        return ((ManagedController) host.controller()).engine();
    }

    /** Whether damage may have passed unseen. Even with H5, a patch is loaded over H4. */
    boolean isDamaged() {
        return noisy
                && (!equipment.hasChecksum()
                        || (hurt && equipment.controller().firmware().isPresent()));
    }

    boolean isAlive() {
        return !host.closed().isDone();
    }

    boolean isUp() {
        return engine().fault().isEmpty();
    }

    /** With nothing under way, every credit and every slot of the receive ring is back. */
    boolean isAtRest() {
        return engine().acl().credits() == credits && engine().acl().outstanding() == 0 && engine().backlog() == 0;
    }

    void requireRestored() {
        Journal journal = world.journal;
        ControllerOptions options = equipment.controller();
        journal.require(board.baud() == options.baud().orElse(115_200), this, "is not at its baud rate");
        journal.require(board.isPatched() == options.firmware().isPresent(), this, "has lost its patch");
    }

    /** The stack guards some of its own listeners too, and a failure there must not pass for one of ours. */
    void requireOnlyOurExceptions() {
        long counted = host.controller().metric(HciMetric.CALLBACK_FAILURES);
        world.journal.require(counted == thrown, this, "threw " + thrown + " times, and counted " + counted);
        world.journal.count("callbacks that threw", thrown);
        world.journal.count(
                "resolving list entries",
                Collections.frequency(board.commands(), Opcode.LE_ADD_DEVICE_TO_RESOLVING_LIST.code()));
        world.journal.count("reader holds", host.controller().metric(HciMetric.READER_HOLDS));
        world.journal.count("H5 retransmissions", host.controller().metric(HciMetric.H5_RETRANSMISSIONS));
        world.journal.count("packed PDUs", host.metric(AttMetric.MULTI_NOTIFICATIONS_RECEIVED));
    }

    @Override
    public String toString() {
        return name;
    }

    private static final class Tantrum extends RuntimeException {
        Tantrum() {
            super("thrown on purpose", null, false, false);
        }
    }
}
