package dev.airocbridge.gatt.server;

import static dev.airocbridge.gatt.db.Property.NOTIFY;
import static dev.airocbridge.gatt.server.ServerRig.characteristic;
import static dev.airocbridge.gatt.server.ServerRig.count;
import static dev.airocbridge.gatt.server.ServerRig.failureOf;
import static dev.airocbridge.gatt.server.ServerRig.hex;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.sun.management.ThreadMXBean;
import dev.airocbridge.att.AttRig;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.att.MultiNotification;
import dev.airocbridge.att.SendResult;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.ClientConfiguration;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.uuid.Uuid;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Subscriptions, notifications and indications. */
class ServerPushTest {
    private final ServerRig rig = new ServerRig();
    private final GattServer server = rig.server;
    private final Characteristic both = rig.at(0x12);

    @AfterEach
    void close() {
        assertThat(rig.att.loop.callbackFailures()).isZero();
        rig.close();
    }

    @Test
    void theConfigurationIsCheckedAndReadBack() {
        rig.check("0A 13 00", "0B 00 00")
                .check("12 13 00 FF FF", "13")
                .check("0A 13 00", "0B 03 00")
                .check("12 13 00 01", "13")
                .check("0A 13 00", "0B 01 00")
                .check("12 13 00 03 00", "13")
                .check("12 13 00", "01 12 13 00 0D")
                .check("12 13 00 01 00 00", "01 12 13 00 0D")
                .check("12 18 00 02 00", "01 12 18 00 FD")
                .check("0A 18 00", "0B 00 00");
        assertThat(server.subscription(both))
                .extracting("client", "characteristic", "notifications", "indications")
                .containsExactly(server, both, true, true);
    }

    @Test
    void eachClientHasItsOwnConfiguration() {
        try (ServerRig other = new ServerRig(rig.database)) {
            rig.check("12 13 00 01 00", "13").check("12 0B 00 04", "13");
            other.check("0A 13 00", "0B 00 00").check("0A 0B 00", "0B 00");
        }
        rig.reconnect(() -> {});
        rig.check("0A 13 00", "0B 00 00").check("0A 0B 00", "0B 00");
    }

    @Test
    void notificationsFollowTheSubscription() {
        ValueSender sender = server.notifications(both);
        assertThat(sender.trySend(hex("01"))).isEqualTo(SendResult.NOT_SUBSCRIBED);
        rig.check("12 13 00 01 00", "13");
        assertThat(sender.trySend(hex(count(0, 20)))).isEqualTo(SendResult.ACCEPTED);
        assertThat(server.notify(both, new byte[0])).isEqualTo(SendResult.ACCEPTED);
        assertThat(server.notify(both, new byte[21])).isEqualTo(SendResult.TOO_LONG);
        rig.expect("1B 12 00 " + count(0, 20), "1B 12 00").check("12 13 00 02 00", "13");
        assertThat(server.notify(both, hex("01"))).isEqualTo(SendResult.NOT_SUBSCRIBED);
        assertThat(rig.valueAt(0x12)).isEqualTo("A0 A1 A2 A3");
        rig.att.disconnect();
        assertThat(sender.trySend(hex("01"))).isEqualTo(SendResult.CLOSED);
        assertThat(server.notify(both, hex("01"))).isEqualTo(SendResult.CLOSED);
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void listenersHearEachChangeAfterItsResponse() {
        List<Boolean> heard = new ArrayList<>();
        rig.served.onSubscription(both, subscription -> {
            heard.add(subscription.isActive());
            subscription.client().notify(both, hex("01"));
        });
        Pending<Subscription> first = server.whenSubscribed(both);
        Pending<Subscription> never = server.whenSubscribed(rig.at(0x17));
        rig.check("12 13 00 01 00", "13", "1B 12 00 01")
                .check("12 13 00 01 00", "13")
                .check("12 09 00 02 00", "13");
        assertThat(first.await().notifications()).isTrue();
        rig.att.disconnect();
        assertThat(heard).containsExactly(true, false);
        assertThat(failureOf(never)).isEqualTo(GattStatus.INVALID_CONNECTION_ID);
    }

    @Test
    void theApplicationCanSubscribeAClientWithoutADescriptor() {
        rig.database.add(Service.primary(Uuid.of16(0xFFE0))
                .at(0x30)
                .add(characteristic(0xFFE1, NOTIFY).exact()));
        server.setSubscription(rig.at(0x32), Set.of(ClientConfiguration.NOTIFICATION))
                .await();
        server.notify(rig.at(0x32), hex("01")).check();
        rig.expect("1B 32 00 01");
    }

    @Test
    void theDatabaseSetsTheValueAndTellsItsSubscribers() {
        assertThat(rig.served.notify(both, hex("01"))).isEmpty();
        rig.served.indicate(both, hex("02")).await();
        rig.expect().check("0A 12 00", "0B 02").check("12 13 00 03 00", "13");
        assertThat(rig.served.notify(both, hex("03"))).isEqualTo(Map.of(server, SendResult.ACCEPTED));
        Pending<Void> confirmed = rig.served.indicate(both, hex("04"));
        rig.expect("1B 12 00 03", "1D 12 00 04");
        assertThat(confirmed).isNotDone();
        rig.check("1E").check("0A 12 00", "0B 04");
        assertThat(confirmed).isCompleted();
    }

    @Test
    void aMultiNotificationIsOnePduOnlyForAClientThatAllowsIt() {
        MultiNotification values = new MultiNotification().add(0x12, hex("64")).add(0x17, hex("AA BB"));
        rig.check("12 13 00 01 00", "13");
        assertThat(server.notify(values)).isEqualTo(SendResult.NOT_SUBSCRIBED);
        rig.check("12 18 00 01 00", "13");
        server.notify(values).check();
        rig.expect("1B 12 00 64", "1B 17 00 AA BB").check("12 0B 00 04", "13");
        server.notify(values).check();
        rig.expect("23 12 00 01 00 64 17 00 02 00 AA BB");
    }

    @Test
    void aValueThatFillsTheMtuLeavesPlainlyOnceAndInOrder() {
        rig.att.mtu(247);
        rig.check("12 0B 00 04", "13").check("12 13 00 01 00", "13");
        String[] expected = new String[40];
        for (int i = 0; i < expected.length; i++) {
            server.notify(both, hex(count(i, 244))).check();
            expected[i] = "1B 12 00 " + count(i, 244);
        }
        rig.expect(expected);
    }

    @Test
    void congestionTransmissionAndDepthAreReported() {
        rig.check("12 13 00 01 00", "13");
        ValueSender sender = server.notifications(both);
        List<Boolean> congestion = new ArrayList<>();
        sender.onCongestion(congestion::add);
        int accepted = 0;
        while (sender.trySend(new byte[20]).isAccepted()) {
            accepted++;
        }
        Pending<Void> transmitted = sender.flush();
        rig.settle();
        assertThat(congestion).containsExactly(true);
        assertThat(transmitted).isNotDone();
        var depth = sender.bearer().queueDepth();
        assertThat(depth.packetsInController()).isPositive();
        assertThat(depth.values()).isEqualTo(accepted - depth.packetsInController());
        assertThat(rig.att.sent()).hasSize(accepted);
        assertThat(congestion).containsExactly(true, false);
        assertThat(transmitted).isCompleted();
    }

    @Test
    void notifyingAllocatesNothing() {
        rig.check("12 13 00 01 00", "13");
        byte[] value = new byte[4];
        MultiNotification pair = new MultiNotification().add(0x12, value).add(0x12, value);
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long least = Long.MAX_VALUE;
        for (int round = 0; round < 5; round++) { // the first makes the queue and fills the controller
            long before = threads.getCurrentThreadAllocatedBytes();
            for (int i = 0; i < 50; i++) {
                server.notify(both, value).check();
                server.notify(pair).check();
            }
            least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
        }
        assertThat(least).isZero();
        rig.settle();
        assertThat(rig.att.sent()).hasSize(750);
    }

    @Test
    void indicationsLeaveOneAtATime() {
        assertThat(failureOf(server.indicate(both, hex("00")))).isEqualTo(GattStatus.CCC_CFG_ERR);
        rig.check("12 13 00 02 00", "13");
        byte[] reused = hex("01");
        Pending<Void> first = server.indicate(both, reused);
        reused[0] = 2;
        Pending<Void> tooLong = server.indicate(both, new byte[21]);
        Pending<Void> second = server.indicate(both, reused);
        Pending<Void> unwanted = server.indicate(both, hex("03"));
        rig.expect("1D 12 00 01");
        assertThat(server.pendingIndications()).isEqualTo(4);
        assertThat(first).isNotDone();
        rig.check("1E", "1D 12 00 02").check("12 13 00 00 00", "13").check("1E");
        assertThat(List.of(first, second)).allSatisfy(done -> assertThat(done).isCompleted());
        assertThat(failureOf(tooLong)).isEqualTo(GattStatus.INVALID_ATTRIBUTE_VALUE_LENGTH);
        assertThat(failureOf(unwanted)).isEqualTo(GattStatus.CCC_CFG_ERR);
        assertThat(server.pendingIndications()).isZero();
    }

    @Test
    void anIndicationTakesTheBearerThatItIsGiven() {
        AttRig.Enhanced other = rig.att.openEnhanced(64);
        rig.check("12 13 00 02 00", "13");
        Pending<Void> confirmed = server.indicate(both, hex("01"), other.bearer);
        rig.expect();
        assertThat(other.sent()).containsExactly("1D 12 00 01");
        assertThat(other.ask("1E")).isEmpty();
        assertThat(confirmed).isCompleted();
    }

    @Test
    void anUnconfirmedIndicationTimesOutAndFailsThoseBehindIt() {
        rig.check("12 13 00 02 00", "13");
        Pending<Void> first = server.indicate(both, hex("01"));
        List<Pending<Void>> behind = new ArrayList<>();
        for (int i = 1; i < 1024; i++) {
            behind.add(server.indicate(both, hex("02")));
        }
        assertThat(failureOf(server.indicate(both, hex("03")))).isEqualTo(GattStatus.CONGESTED);
        rig.att.advance(Duration.ofMillis(29_999));
        assertThat(first).isNotDone();
        rig.att.advance(Duration.ofMillis(1));
        assertThat(failureOf(first)).isEqualTo(GattStatus.TIMEOUT);
        assertThat(behind).allMatch(result -> failureOf(result).equals(GattStatus.INVALID_CONNECTION_ID));
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void theLongestValueIsNotifiedAndIndicatedAtMtu517() {
        rig.att.mtu(517);
        rig.check("12 13 00 03 00", "13");
        assertThat(server.notify(both, new byte[513])).isEqualTo(SendResult.TOO_LONG);
        assertThat(failureOf(server.indicate(both, new byte[513])))
                .isEqualTo(GattStatus.INVALID_ATTRIBUTE_VALUE_LENGTH);
        server.notify(both, hex(count(0, 512))).check();
        rig.expect("1B 12 00 " + count(0, 512));
        server.indicate(both, hex(count(1, 512)));
        rig.expect("1D 12 00 " + count(1, 512));
    }

    @Test
    void valuesUseAnEnhancedBearerThatHasRoomAndOutliveIt() {
        AttRig.Enhanced wide = rig.att.openEnhanced(100);
        assertThat(wide.ask("12 13 00 03 00")).containsExactly("13");
        server.notify(both, hex(count(0, 50))).check();
        server.indicate(both, hex(count(1, 50)));
        server.indicate(both, hex("02"));
        rig.expect();
        assertThat(wide.sent()).containsExactly("1B 12 00 " + count(0, 50), "1D 12 00 " + count(1, 50));
        wide.receive("1E");
        rig.expect("1D 12 00 02");
        wide.bearer.close();
        rig.settle();
        server.notify(both, hex("03")).check();
        rig.expect("1B 12 00 03");
    }

    @Test
    void aBearerThatOpensLaterTakesValuesThatWouldNotFit() {
        rig.check("12 13 00 01 00", "13");
        server.notify(both, hex("01")).check();
        rig.expect("1B 12 00 01");
        AttRig.Enhanced wide = rig.att.openEnhanced(100);
        server.notifications(both).via(wide.bearer).trySend(hex(count(0, 50))).check();
        rig.expect();
        assertThat(wide.sent()).containsExactly("1B 12 00 " + count(0, 50));
    }

    @Test
    void mistakesNameTheCharacteristic() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> server.notifications(rig.at(0x15)))
                .withMessage("characteristic fff2 at 0x0015 lacks the property NOTIFY");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> server.indicate(ServerRig.sample().characteristicAt(0x12), hex("01")))
                .withMessage("characteristic fff1 at 0x0012 is not in the served database");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> server.notify(new MultiNotification().add(0x13, hex("01"))))
                .withMessage("handle 0x0013 is not a characteristic's value");
    }
}
