package dev.airocbridge.gatt.server;

import static dev.airocbridge.gatt.db.Property.NOTIFY;
import static dev.airocbridge.gatt.server.CachingState.CHANGE_AWARE;
import static dev.airocbridge.gatt.server.CachingState.CHANGE_UNAWARE;
import static dev.airocbridge.gatt.server.CachingState.READY_TO_BE_AWARE;
import static dev.airocbridge.gatt.server.ServerRig.characteristic;
import static dev.airocbridge.gatt.server.ServerRig.failureOf;
import static dev.airocbridge.gatt.server.ServerRig.hex;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.att.AttRig;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.att.SendResult;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.gatt.db.ClientFeature;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.security.ClientState;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.internal.link.LinkSecurity;
import dev.airocbridge.uuid.Uuid;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Service Changed, robust caching, and what a bond remembers: Core Vol 3, Part G, 2.5.2. */
class ServerCachingTest {
    private static final String READ_HASH = "08 01 00 FF FF 2A 2B";

    private final ServerRig rig = new ServerRig();

    @AfterEach
    void close() {
        assertThat(rig.att.loop.callbackFailures()).isZero();
        rig.close();
    }

    private static Service.Builder extra(int handle) {
        return Service.primary(Uuid.of16(0xFFE0)).at(handle).add(characteristic(0xFFE1, NOTIFY));
    }

    private void change(int handle) {
        rig.database.add(extra(handle));
        rig.settle();
    }

    private void makeUnaware() {
        rig.check("12 0B 00 01", "13");
        change(0x30);
        assertThat(rig.server.cachingState()).isEqualTo(CHANGE_UNAWARE);
    }

    private String hashResponse() {
        return "09 12 0D 00 " + Bytes.hex(rig.database.hash());
    }

    private void bond() {
        rig.secure(SecurityLevel.ENCRYPTED, true);
    }

    @Test
    void clientFeaturesCanBeSetButNotCleared() {
        rig.check("0A 0F 00", "0B 01")
                .check("12 0B 00", "01 12 0B 00 0D")
                .check("12 0B 00 F9 FF", "13")
                .check("0A 0B 00", "0B 01")
                .check("12 0B 00 04", "01 12 0B 00 13")
                .check("12 0B 00 05", "13");
        assertThat(rig.server.clientFeatures())
                .containsExactly(ClientFeature.ROBUST_CACHING, ClientFeature.MULTIPLE_HANDLE_VALUE_NOTIFICATIONS);
    }

    @Test
    void theApplicationCanOverrideFeaturesAndState() {
        rig.server.setClientFeatures(Set.of(ClientFeature.ROBUST_CACHING)).await();
        rig.check("0A 0B 00", "0B 01");
        rig.server.setCachingState(CHANGE_UNAWARE).await();
        rig.check("0A 22 00", "01 0A 22 00 12");
    }

    @Test
    void serviceChangedNamesTheRangeAndJoinsChangesThatWait() {
        change(0x60);
        rig.expect().check("12 09 00 02 00", "13");
        change(0x30);
        rig.expect("1D 08 00 30 00 33 00");
        change(0x40);
        rig.database.remove(rig.database.serviceAt(0x60));
        rig.expect()
                .check("0A 22 00", "0B 64")
                .check("1E", "1D 08 00 40 00 63 00")
                .check("1E");
    }

    @Test
    void aRemovedServiceEndsItsSubscriptions() {
        List<Boolean> heard = new ArrayList<>();
        rig.served.onSubscription(subscription -> heard.add(subscription.isActive()));
        change(0x30);
        rig.check("12 33 00 01 00", "13");
        ValueSender stale = rig.server.notifications(rig.at(0x32));
        rig.database.remove(rig.database.serviceAt(0x30));
        assertThat(stale.trySend(hex("01"))).isEqualTo(SendResult.NOT_SUBSCRIBED);
        rig.expect().check("0A 33 00", "01 0A 33 00 01");
        change(0x30);
        rig.check("0A 33 00", "0B 00 00").check("12 33 00 01 00", "13");
        assertThat(stale.trySend(hex("01"))).isEqualTo(SendResult.NOT_SUBSCRIBED);
        assertThat(heard).containsExactly(true, false, true);
    }

    @Test
    void servingAnotherDatabaseChangesEveryHandle() {
        rig.check("12 09 00 02 00", "13").check("12 13 00 01 00", "13");
        GattDatabase next = ServerRig.sample();
        ServedDatabase served = rig.servers.serve(next);
        rig.expect("1D 08 00 01 00 FF FF").check("1E").check("0A 13 00", "0B 00 00");
        change(0x30); // no longer served
        next.add(extra(0x40));
        rig.expect("1D 08 00 40 00 43 00");
        assertThat(served.clients()).containsExactly(rig.server);
        assertThat(rig.served.clients()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "0A 12 00",
                "0A 77 00",
                "0C 12 00 00 00",
                "0E 12 00 15 00",
                "20 12 00 15 00",
                "12 13 00 01 00",
                "16 12 00 00 00 01",
                "08 10 00 1A 00 F1 FF"
            })
    void anUnawareClientIsToldOnceAndAwareWithItsNextRequest(String request) {
        makeUnaware();
        rig.check(request, "01 " + request.substring(0, 8) + " 12");
        assertThat(rig.server.cachingState()).isEqualTo(CHANGE_UNAWARE);
        rig.check("0A 22 00", "0B 64");
        change(0x40);
        rig.check("0A 22 00", "01 0A 22 00 12");
    }

    @Test
    void anUnawareClientMayDiscoverButGetsAndGivesNoValues() {
        rig.check("12 13 00 03 00", "13");
        makeUnaware();
        rig.check("10 30 00 33 00 00 28", "11 06 30 00 33 00 E0 FF")
                .check("06 01 00 FF FF 00 28 E0 FF", "07 30 00 33 00")
                .check("08 30 00 33 00 03 28", "09 07 31 00 10 32 00 E1 FF")
                .check("08 30 00 33 00 02 28", "01 08 30 00 0A")
                .check("08 01 00 FF FF 19 2A", "09 03 22 00 64")
                .check("04 33 00 33 00", "05 01 33 00 02 29")
                .check("18 00", "19")
                .check("0A", "01 0A 00 00 04")
                .check("52 12 00 01");
        assertThat(rig.valueAt(0x12)).isEqualTo("A0 A1 A2 A3");
        assertThat(rig.server.notify(rig.at(0x12), hex("01"))).isEqualTo(SendResult.NOT_PERMITTED);
        assertThat(failureOf(rig.server.indicate(rig.at(0x12), hex("01")))).isEqualTo(GattStatus.NOT_ALLOWED);
    }

    @Test
    void readingTheHashAndAskingAgainMakesAClientAware() {
        makeUnaware();
        rig.check(READ_HASH, hashResponse());
        assertThat(rig.server.cachingState()).isEqualTo(READY_TO_BE_AWARE);
        rig.check("52 12 00 01").check("0A 12 00", "0B A0 A1 A2 A3");
        assertThat(rig.server.cachingState()).isEqualTo(CHANGE_AWARE);
        change(0x40);
        rig.check("0A 0D 00", "0B " + Bytes.hex(rig.database.hash()));
        change(0x50);
        rig.check("0A 22 00", "01 0A 22 00 12");
    }

    @ParameterizedTest
    @ValueSource(strings = {READ_HASH, "0A 22 00"})
    void exchangeMtuCountsAsTheNextRequest(String first) {
        makeUnaware();
        assertThat(rig.att.ask(first)).hasSize(1);
        rig.check("02 17 00", "03 05 02");
        assertThat(rig.server.cachingState()).isEqualTo(CHANGE_AWARE);
        change(0x40);
        rig.check("02 17 00", "03 05 02");
        assertThat(rig.server.cachingState()).isEqualTo(CHANGE_UNAWARE);
    }

    @Test
    void confirmingTheLatestServiceChangedMakesAClientAware() {
        rig.check("12 09 00 02 00", "13");
        makeUnaware();
        change(0x40);
        rig.expect("1D 08 00 30 00 33 00").check("1E", "1D 08 00 40 00 43 00");
        assertThat(rig.server.cachingState()).isEqualTo(CHANGE_UNAWARE);
        rig.check("1E");
        assertThat(rig.server.cachingState()).isEqualTo(CHANGE_AWARE);
    }

    @Test
    void withSeveralBearersOnlyTheHashWillDo() {
        AttRig.Enhanced other = rig.att.openEnhanced(64);
        rig.check("12 09 00 02 00", "13");
        makeUnaware();
        rig.expect("1D 08 00 30 00 33 00")
                .check("1E")
                .check("0A 22 00", "01 0A 22 00 12")
                .check("0A 22 00", "01 0A 22 00 12");
        assertThat(other.ask("0A 22 00")).containsExactly("01 0A 22 00 12");
        assertThat(other.ask(READ_HASH)).containsExactly(hashResponse());
        rig.check("0A 22 00", "0B 64");
    }

    @Test
    void anUnbondedClientStartsEachConnectionAware() {
        makeUnaware();
        rig.reconnect(() -> {});
        rig.check("12 0B 00 01", "13").check("0A 22 00", "0B 64");
        assertThat(rig.att.security.stored).isNull();
    }

    @Test
    void aSubscriptionMadeBeforeBondingResumesAfterARestart() {
        rig.check("12 13 00 01 00", "13");
        bond();
        rig.check("12 0B 00 05", "13");
        try (ServerRig restarted = new ServerRig()) { // the first never saw a disconnection
            restarted.att.security.stored = rig.att.security.stored;
            restarted.served.onSubscription(s -> s.client().notify(s.characteristic(), hex("01")));
            restarted.check("0A 13 00", "0B 00 00").secure(SecurityLevel.ENCRYPTED, true);
            restarted.expect("1B 12 00 01").check("0A 0B 00", "0B 05").check("0A 13 00", "0B 01 00");
        }
    }

    @Test
    void aBondedClientsWriteIsAnsweredOnceItIsSavedOrCannotBe() {
        List<Pending<Boolean>> saves = new ArrayList<>();
        InvocationHandler slowDisk = (proxy, method, arguments) -> {
            if (!method.getName().equals("saveClientState")) {
                return method.invoke(rig.att.security, arguments);
            }
            saves.add(rig.att.loop.newPending());
            return saves.get(saves.size() - 1);
        };
        rig.att.disconnect();
        rig.att.connect();
        rig.servers.attach(rig.att.bearers, (LinkSecurity)
                Proxy.newProxyInstance(getClass().getClassLoader(), new Class<?>[] {LinkSecurity.class}, slowDisk));
        bond();
        saves.get(0).complete(true);
        rig.check("12 13 00 01 00");
        saves.get(1).completeExceptionally(new BadFileException("the disk is full"));
        rig.expect("13").check("12 13 00 01 00"); // the same value, but it has yet to be saved
        saves.get(2).complete(true);
        rig.expect("13").check("12 13 00 01 00", "13");
        assertThat(saves).hasSize(3);
    }

    @Test
    void whatTheClientWroteBeforeEncryptingOutranksItsBond() {
        bond();
        rig.check("12 13 00 01 00", "13").check("12 18 00 01 00", "13").reconnect(() -> {});
        rig.check("12 13 00 00 00", "13");
        bond();
        rig.check("0E 13 00 18 00", "0F 00 00 01 00");
        assertThat(rig.att.security.stored.cccds()).containsOnlyKeys(0x18);
    }

    @Test
    void aBondedClientHearsOfAChangeThatItMissedUntilItConfirms() {
        bond();
        rig.check("12 09 00 02 00", "13").check("12 13 00 01 00", "13").check("12 0B 00 01", "13");
        rig.reconnect(() -> change(0x30));
        bond();
        rig.expect("1D 08 00 30 00 33 00").reconnect(() -> change(0x40));
        bond();
        rig.expect("1D 08 00 30 00 43 00").check("1E").reconnect(() -> {});
        bond();
        rig.expect().check("0A 13 00", "0B 01 00");
    }

    @Test
    void afterARestartWithAnotherDatabaseOldSubscriptionsAreNotTrusted() {
        bond();
        rig.check("12 09 00 02 00", "13").check("12 13 00 01 00", "13").check("12 0B 00 01", "13");
        GattDatabase changed = ServerRig.sample();
        changed.add(extra(0x30));
        try (ServerRig restarted = new ServerRig(changed)) {
            restarted.att.security.stored = rig.att.security.stored;
            restarted.secure(SecurityLevel.ENCRYPTED, true);
            restarted
                    .expect("1D 08 00 01 00 FF FF")
                    .check("12 04 00 01 00", "01 12 04 00 12")
                    .check("0A 13 00", "0B 00 00");
        }
    }

    @Test
    void anUnawareBondedClientIsOwedTheErrorAgain() {
        bond();
        makeUnaware();
        rig.check("0A 22 00", "01 0A 22 00 12").reconnect(() -> {});
        bond();
        rig.check("0A 22 00", "01 0A 22 00 12").check("0A 22 00", "0B 64").reconnect(() -> {});
        bond();
        rig.check("0A 22 00", "0B 64");
    }

    @Test
    void aClientThatReadTheHashBeforeEncryptingIsAware() {
        bond();
        rig.check("12 0B 00 01", "13").reconnect(() -> change(0x30));
        rig.check(READ_HASH, hashResponse());
        bond();
        rig.check("0A 22 00", "0B 64");
    }

    @Test
    void aStoredHandleThatIsNoConfigurationIsIgnored() {
        bond();
        String hash = rig.att.security.stored.databaseHash();
        rig.att.security.stored = new ClientState(Map.of(0x12, 1, 0x77, 1, 0x18, 0xFFFF), 0, hash);
        rig.reconnect(() -> {});
        bond();
        rig.check("0E 13 00 18 00", "0F 00 00 01 00");
    }
}
