package dev.airocbridge.gatt.client;

import static dev.airocbridge.gatt.client.ClientRig.bytes;
import static dev.airocbridge.gatt.client.ClientRig.counting;
import static dev.airocbridge.gatt.client.ClientRig.failure;
import static dev.airocbridge.gatt.client.ClientRig.result;
import static dev.airocbridge.gatt.client.ClientRig.status;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.att.AttMetric;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.att.Value;
import dev.airocbridge.att.internal.Bearer;
import dev.airocbridge.gatt.db.ClientConfiguration;
import dev.airocbridge.gatt.db.GattUuids;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.util.Bytes;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ClientSubscriptionTest extends ClientTestBase {
    private final RemoteCharacteristic level = rig.discover();
    private final List<String> heard = new ArrayList<>();
    private final List<Runnable> confirmations = new ArrayList<>();

    @Test
    void hearsValuesFromBeforeTheWriteResponseUntilItUnsubscribes() {
        var pending = client.subscribe(level, this::hear);
        rig.answer("12 13 00 01 00", "1B 12 00 01");
        att.receive("13");
        att.receive("1B 12 00");
        att.receive("23 12 00 01 00 02 04 01 02 00 AA BB 12 00 01 00 03");
        RemoteSubscription subscription = result(pending);
        var done = subscription.unsubscribe();
        rig.answer("12 13 00 00 00", "1B 12 00 04");
        att.receive("13");
        assertThat(heard).containsExactly("01", "", "02", "03");
        assertThat(done).isCompleted();
        assertThat(subscription.closed()).isCompleted();
        assertThat(att.count(AttMetric.VALUES_UNHEARD)).isEqualTo(2);
        subscription.close();
    }

    @Test
    void theCccdHoldsWhatAllSubscriptionsNeed() {
        var notified = client.subscribe(level, this::hear);
        rig.answer("12 13 00 01 00", "13");
        var indicated = client.subscribe(level, ClientConfiguration.INDICATION, this::hear);
        rig.answer("12 13 00 03 00", "13");
        result(notified).close();
        rig.answer("12 13 00 02 00", "13");
        assertThat(att.ask("1D 12 00 01")).containsExactly("1E");
        result(indicated).close();
        rig.answer("12 13 00 00 00", "13");
        assertThat(heard).containsExactly("01");
    }

    @Test
    void leavingServiceChangedKeepsTheStacksOwnSubscription() {
        var changed = result(client.discover(GattUuids.GENERIC_ATTRIBUTE, GattUuids.SERVICE_CHANGED));
        var pending = client.subscribe(changed, this::hear);
        rig.answer("12 04 00 02 00", "13");
        var done = result(pending).unsubscribe();
        rig.answer("12 04 00 02 00", "13");
        assertThat(done).isCompleted();
    }

    @Test
    void aRefusedSubscriptionHearsNothing() {
        var pending = client.subscribe(level, this::hear);
        rig.answer("12 13 00 01 00", "01 12 13 00 FD");
        att.receive("1B 12 00 01");
        assertThat(status(pending)).isEqualTo(GattStatus.CCCD_IMPROPERLY_CONFIGURED);
        assertThat(heard).isEmpty();
    }

    @Test
    void aSubscriptionThatComesTooLateIsUndone() {
        var pending = client.withTimeout(Duration.ofSeconds(1)).subscribe(level, this::hear);
        att.advance(Duration.ofSeconds(2));
        rig.answer("12 13 00 01 00", "13");
        rig.answer("12 13 00 00 00", "13");
        assertThat(status(pending)).isEqualTo(GattStatus.TIMEOUT);
    }

    @Test
    void saysWhyACharacteristicCannotBeSubscribed() {
        RemoteDatabase database = result(client.discover());
        var hash = database.characteristic(GattUuids.DATABASE_HASH).orElseThrow();
        var changed = database.characteristic(GattUuids.SERVICE_CHANGED).orElseThrow();
        assertThat(failure(client.subscribe(hash, this::hear))).hasMessageContaining("no Client Characteristic Conf");
        var undeclared = client.subscribe(changed, ClientConfiguration.NOTIFICATION, this::hear);
        rig.answer("12 04 00 03 00", "01 12 04 00 FD");
        assertThat(status(undeclared)).isEqualTo(GattStatus.CCCD_IMPROPERLY_CONFIGURED);
        assertThat(att.warnings()).singleElement().asString().contains("does not declare the property 'notify'");
    }

    @Test
    void aManualConfirmationCountsOnce() {
        subscribeConfirming((value, confirm) -> confirmations.add(confirm));
        assertThat(att.ask("1D 12 00 01")).isEmpty();
        confirmations.get(0).run();
        rig.sent("1E");
        att.receive("1D 12 00 02");
        confirmations.get(0).run();
        rig.sent();
        confirmations.get(1).run();
        rig.sent("1E");
    }

    @Test
    void anIndicationWaitsForEveryListenerAndClosingConfirms() {
        subscribeConfirming((value, confirm) -> confirm.run());
        RemoteSubscription slow = subscribeConfirming((value, confirm) -> {});
        assertThat(att.ask("1D 12 00 01")).isEmpty();
        slow.close();
        assertThat(att.sent()).containsExactlyInAnyOrder("1E", "12 13 00 02 00");
    }

    @Test
    void aListenerThatThrowsEndsNothing() {
        subscribeConfirming((value, confirm) -> value.u8(9));
        client.onValue(0x12, value -> value.u8(9));
        client.onValue(this::hear);
        att.receive("23 12 00 01 00 01 12 00 01 00 02");
        assertThat(att.ask("1D 12 00 03")).containsExactly("1E");
        assertThat(heard).containsExactly("01", "02", "03");
        assertThat(att.loop.callbackFailures()).isEqualTo(6);
    }

    @Test
    void listensWithoutSubscribingAtTheEdgesOfHandlesAndSizes() {
        att.mtu(517);
        Registration last = client.onValue(0xFFFF, this::hear);
        att.receive("1B FF FF " + counting(0, 512));
        att.receive("1B FF 00 01");
        last.close();
        att.receive("1B FF FF 02");
        client.onValue(this::hear);
        att.receive("1B 00 00 03");
        assertThat(heard).containsExactly(counting(0, 512), "03");
    }

    @Test
    void aLostLinkEndsTheSubscription() {
        RemoteSubscription subscription = subscribeConfirming((value, confirm) -> {});
        att.disconnect();
        assertThat(status(subscription.closed())).isEqualTo(GattStatus.INVALID_CONNECTION_ID);
        assertThat(subscription.unsubscribe().awaitDone(Duration.ofMillis(1))).isTrue();
    }

    @Test
    void deliveringNotificationsAllocatesNothing() {
        long[] sum = {0};
        client.subscribe(level, value -> sum[0] += value.u8(0));
        rig.answer("12 13 00 01 00", "13");
        byte[] plain = bytes("1B 12 00 01");
        byte[] packed = bytes("23 12 00 01 00 01 12 00 01 00 01");
        Bearer bearer = att.bearers.primary();
        var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
        long before = threads.getCurrentThreadAllocatedBytes();
        for (int i = 0; i < 100_000; i++) {
            bearer.onSdu(plain, 0, plain.length);
            bearer.onSdu(packed, 0, packed.length);
        }
        long allocated = threads.getCurrentThreadAllocatedBytes() - before;
        assertThat(sum[0]).isEqualTo(300_000);
        assertThat(allocated / sum[0]).as("bytes for each value").isZero();
    }

    private RemoteSubscription subscribeConfirming(IndicationListener listener) {
        var pending = client.subscribeConfirming(level, listener);
        rig.answer("12 13 00 02 00", "13");
        return result(pending);
    }

    private void hear(Value value) {
        heard.add(Bytes.hex(value.toByteArray()));
    }
}
