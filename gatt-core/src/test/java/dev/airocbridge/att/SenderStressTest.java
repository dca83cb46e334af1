package dev.airocbridge.att;

import static dev.airocbridge.att.NumberedPeer.value;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.att.internal.Bearer;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.ClientConfiguration;
import dev.airocbridge.gatt.db.ClientFeature;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.testing.CreditPort;
import dev.airocbridge.hci.testing.Stress;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.host.HostOptions;
import dev.airocbridge.uuid.Uuid;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Threads that send in every way at once through a whole host, whose queue is so small that it is mostly full. */
class SenderStressTest {
    private static final int THREADS = 5;

    /** Longer than the test, so that a timeout cannot stand in for a lost wake-up. */
    private static final Duration FOR_EVER = Duration.ofDays(1);

    private static final class Rig implements AutoCloseable {
        final CreditPort port = new CreditPort();
        final BleHost host =
                BleHost.open(ControllerOptions.of(port), HostOptions.defaults().withQueueBytes(4096));
        final Characteristic data = host.serve(GattDatabase.of(Service.primary(Uuid.of16(0xFFF0))
                        .add(Characteristic.builder(Uuid.of16(0xFFF1), Property.NOTIFY))))
                .database()
                .characteristic(Uuid.of16(0xFFF1));

        @Override
        public void close() {
            host.close();
            assertThat(port.breaches()).isEmpty();
        }
    }

    /** One connection and its senders. */
    private static final class Traffic {
        final NumberedPeer peer = new NumberedPeer();
        final AtomicIntegerArray accepted = new AtomicIntegerArray(THREADS);
        final AtomicInteger congestionEnds = new AtomicInteger();
        final AtomicBoolean heardCongested = new AtomicBoolean();
        final AtomicBoolean heardTwice = new AtomicBoolean();
        final Connection connection;
        final ValueSender notifications;
        final ValueSender commands;

        Traffic(Rig rig) {
            rig.host.advertise(Advertising.of("stress")).await();
            rig.port.connect(peer);
            connection = rig.host.accept().await(Stress.PATIENCE);
            connection
                    .server()
                    .setSubscription(rig.data, Set.of(ClientConfiguration.NOTIFICATION))
                    .await();
            connection
                    .server()
                    .setClientFeatures(Set.of(ClientFeature.MULTIPLE_HANDLE_VALUE_NOTIFICATIONS))
                    .await();
            notifications = connection.server().notifications(rig.data);
            commands = connection.client().writeCommands(1).await();
            notifications.onCongestion(congested -> {
                heardTwice.compareAndSet(false, heardCongested.getAndSet(congested) == congested);
                congestionEnds.addAndGet(congested ? 0 : 1);
            });
        }

        /** Each thread sends that many values, or until the connection has ended. */
        CompletableFuture<Void> start(int values) {
            return Stress.start(THREADS, thread -> {
                SendResult result = SendResult.ACCEPTED;
                while (result == SendResult.ACCEPTED && accepted.get(thread) < values) {
                    result = send(thread, accepted.get(thread));
                    accepted.addAndGet(thread, !result.isAccepted() ? 0 : thread == 4 ? 2 : 1);
                }
                assertThat(result).isIn(SendResult.ACCEPTED, SendResult.CLOSED);
            });
        }

        private SendResult send(int thread, int number) {
            byte[] value = value(thread, number);
            return switch (thread) {
                case 0 -> notifications.send(value, FOR_EVER);
                case 1 -> commands.send(value, FOR_EVER);
                case 2 -> claim(value, number % 3 == 0);
                case 3 -> retryWhenTold(() -> notifications.trySend(value));
                default ->
                    retryWhenTold(() -> connection
                            .server()
                            .notify(new MultiNotification()
                                    .add(notifications.handle(), value)
                                    .add(notifications.handle(), value(thread, number + 1))));
            };
        }

        private SendResult claim(byte[] value, boolean abandonOneFirst) {
            Claim claim = Claim.create();
            if (abandonOneFirst && notifications.tryClaim(value.length, claim).isAccepted()) {
                Stress.jitter();
                claim.close();
            }
            SendResult result = notifications.claim(value.length, claim, FOR_EVER);
            if (result.isAccepted()) {
                Stress.jitter();
                claim.put(0, value, 0, value.length).commit();
            }
            return result;
        }

        /** Trusts the listener alone: each refusal must be followed by word that the congestion is over. */
        private SendResult retryWhenTold(Supplier<SendResult> attempt) {
            while (true) {
                int before = congestionEnds.get();
                SendResult result = attempt.get();
                if (result != SendResult.CONGESTED) {
                    return result;
                }
                Stress.await("the congestion ends", () -> congestionEnds.get() != before);
            }
        }

        int received() {
            return IntStream.range(0, THREADS).map(peer::count).sum();
        }

        void awaitEnd(CompletableFuture<Void> senders) {
            while (!senders.isDone()) {
                int before = received();
                Stress.await("the senders go on, or end", () -> senders.isDone() || received() > before + 1000);
            }
            senders.join();
        }

        void checkListener() {
            Stress.await("the listener hears the last end", () -> !heardCongested.get());
            assertThat(heardTwice).as("the listener heard the same twice").isFalse();
        }
    }

    @Test
    void eachThreadsValuesArriveOnceAndInOrder() {
        int values = Stress.rounds(10_000);
        try (Rig rig = new Rig()) {
            Traffic traffic = new Traffic(rig);
            traffic.awaitEnd(traffic.start(values));
            traffic.notifications.flush().await(Stress.PATIENCE);
            traffic.commands.flush().await(Stress.PATIENCE);

            assertThat(IntStream.range(0, THREADS).map(traffic.peer::count)).containsOnly(values);
            assertThat(rig.port.buffersInUse()).isZero();
            assertThat(traffic.notifications.isCongested()).isFalse();
            traffic.checkListener();
        }
    }

    @Test
    void aStreamedValueNeverOvertakesAnEarlierCommand() {
        int pairs = Stress.rounds(2000);
        try (Rig rig = new Rig()) {
            Traffic traffic = new Traffic(rig);
            Bearer bearer = (Bearer) traffic.commands.bearer();
            for (int sent = 0; sent < 2 * pairs; sent += 20) {
                int first = sent;
                bearer.loop().execute(() -> {
                    for (int number = first; number < first + 20; number += 2) {
                        bearer.command(NumberedPeer.writeCommand(1, value(0, number)));
                        traffic.commands.trySend(value(0, number + 1));
                        Stress.await(
                                "the pair is taken", () -> bearer.queueDepth().values() == 0);
                    }
                });
                Stress.await("the values arrive", () -> traffic.peer.count(0) == first + 20);
            }
        }
    }

    @Test
    void aDisconnectDuringSendsReleasesEveryoneAndLeavesTheHostWhole() {
        try (Rig rig = new Rig()) {
            for (int round = Stress.rounds(40); round > 0; round--) {
                boolean byPeer = round % 2 == 0;
                endDuringSends(rig, connection -> {
                    if (byPeer) {
                        rig.port.disconnect(connection.handle());
                    } else {
                        connection.disconnect();
                    }
                });
            }
            rig.port.hold(true);
            Traffic last = new Traffic(rig);
            IntStream.range(0, 9).forEach(number -> last.commands.trySend(value(0, number)));
            Stress.await("every credit is there", () -> rig.port.buffersInUse() == CreditPort.BUFFERS);
        }
    }

    @Test
    void closingOrLosingTheControllerDuringSendsReleasesEveryone() {
        for (int round = Stress.rounds(12); round > 0; round--) {
            try (Rig rig = new Rig()) {
                Runnable[] ways = {rig.host::close, rig.host.controller()::close, rig.port::close};
                Runnable way = ways[round % ways.length];
                endDuringSends(rig, connection -> way.run());
            }
        }
    }

    /** In half of the rounds the credits have run out, so that every sender is asleep. */
    private static void endDuringSends(Rig rig, Consumer<Connection> end) {
        Traffic traffic = new Traffic(rig);
        CompletableFuture<Void> senders = traffic.start(Integer.MAX_VALUE);
        int enough = ThreadLocalRandom.current().nextInt(500);
        Stress.await("values flow", () -> traffic.received() >= enough);
        rig.port.hold(enough % 2 == 0);
        Pending<Void> flush = traffic.notifications.flush();
        end.accept(traffic.connection);

        traffic.awaitEnd(senders);
        assertThat(flush.awaitDone(Stress.PATIENCE)).isTrue();
        traffic.connection.closed().await(Stress.PATIENCE);
        assertThat(traffic.notifications.trySend(value(0, 0))).isEqualTo(SendResult.CLOSED);
        traffic.checkListener();
        rig.port.hold(false);
    }
}
