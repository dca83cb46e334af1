package dev.airocbridge.gatt.client;

import static dev.airocbridge.gatt.client.ClientRig.bytes;
import static dev.airocbridge.gatt.client.ClientRig.failure;
import static dev.airocbridge.gatt.client.ClientRig.hex;
import static dev.airocbridge.gatt.client.ClientRig.result;
import static dev.airocbridge.gatt.client.ClientRig.status;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.att.GattStatus;
import dev.airocbridge.att.SendResult;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.gatt.db.ClientFeature;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.security.SecurityLevel;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClientCachingTest extends ClientTestBase {
    private static final String SAME_LEVEL = "19 2A";
    private static final String ANOTHER = "1A 2A";
    private static final String SERVICE_CHANGED = "1D 03 00 01 00 FF FF";

    @Test
    void aMatchingHashSavesTheDiscovery() {
        RemoteCharacteristic level = rig.discover();
        rig.reconnect();
        var again = rig.client.discover(ClientRig.BATTERY, ClientRig.LEVEL);
        rig.answerHash(0xA1);
        rig.answerConfiguration();
        rig.answerHash(0xA1);
        assertThat(result(again)).isEqualTo(level);
    }

    @Test
    void anotherPeerWithThatHashIsDiscovered() {
        rig.discover();
        rig.reconnect();
        att.security.identity = Address.parse("20:81:9A:10:00:03");
        rig.discover();
    }

    @Test
    void aCharacteristicOfAnEarlierConnectionIsFoundAgain() {
        RemoteCharacteristic level = rig.discover();
        rig.reconnect();
        rig.client.subscribe(level, value -> {});
        rig.client.read(level);
        rig.answerHash(0xB2);
        rig.answerSurvey(0x20);
        rig.answerConfiguration();
        rig.answerHash(0xB2);
        rig.answer("12 23 00 01 00", "13");
        rig.answer("0A 22 00", "0B 64");
        assertThat(rig.cache.load(att.security.identity).orElseThrow().hash()).isEqualTo("b2".repeat(16));
    }

    @Test
    void aCccdWriteThatIsOutOfSyncIsRepeatedAtTheRightHandle() {
        RemoteCharacteristic level = rig.discover();
        List<Integer> heard = new ArrayList<>();
        var subscription = client.subscribe(level, value -> heard.add(value.handle()));
        var behind = client.read(level);
        rig.answer("12 13 00 01 00", "01 12 13 00 12");
        rig.answerChange(0x20, SAME_LEVEL);
        rig.answer("12 23 00 01 00", "13");
        rig.answer("0A 22 00", "0B 64");
        att.receive("1B 12 00 01");
        att.receive("1B 22 00 02");
        assertThat(result(subscription).characteristic().valueHandle()).isEqualTo(0x22);
        assertThat(heard).containsExactly(0x22);
        assertThat(hex(behind)).isEqualTo("64");
    }

    @Test
    void outOfSyncWithTheSameHashOnlyRepeatsTheRequest() {
        rig.discover();
        var read = client.read(0x12);
        rig.answer("0A 12 00", "01 0A 12 00 12");
        rig.answerHash(0xA1);
        rig.answerHash(0xA1);
        rig.answer("0A 12 00", "0B 64");
        assertThat(hex(read)).isEqualTo("64");
    }

    @Test
    void aBareHandleThatNowMeansSomethingElseIsNotWritten() {
        rig.discover();
        var refused = client.write(0x12, bytes("01"));
        var waiting = client.writeCommand(0x12, bytes("02"));
        var unaffected = client.read(6);
        rig.answer("12 12 00 01", "01 12 12 00 12");
        rig.answerChange(0x10, ANOTHER);
        rig.answer("0A 06 00", "0B 05");
        assertThat(status(refused)).isEqualTo(GattStatus.DATABASE_OUT_OF_SYNC);
        assertThat(status(waiting)).isEqualTo(GattStatus.DATABASE_OUT_OF_SYNC);
        assertThat(hex(unaffected)).isEqualTo("05");
    }

    @Test
    void theCacheTellsWhatABareHandleMeantBeforeTheConnection() {
        rig.discover();
        rig.reconnect();
        var kept = rig.client.write(4, bytes("02 00"));
        var moved = rig.client.write(0x13, bytes("01 00"));
        rig.answer("12 04 00 02 00", "01 12 04 00 12");
        rig.answerHash(0xB2);
        rig.answerSurvey(0x11);
        rig.answerConfiguration();
        rig.answerHash(0xB2);
        rig.answer("12 04 00 02 00", "13");
        assertThat(kept).isCompleted();
        assertThat(status(moved)).isEqualTo(GattStatus.DATABASE_OUT_OF_SYNC);
    }

    @Test
    void serviceChangedMovesSubscriptionsAndIsAnnounced() {
        RemoteCharacteristic level = rig.discover();
        List<Object> events = new ArrayList<>();
        client.onDatabaseChange(database -> events.add(database.hash()));
        client.subscribe(level, value -> events.add(value.handle()));
        rig.answer("12 13 00 01 00", "13");
        serviceChanged();
        rig.answerSurvey(0x20);
        rig.answerHash(0xB2);
        rig.answer("12 23 00 01 00", "13");
        att.receive("1B 12 00 01");
        att.receive("1B 22 00 01");
        assertThat(events).containsExactly("b2".repeat(16), 0x22);
    }

    @Test
    void aSubscriptionWhoseCharacteristicIsGoneSaysSo() {
        RemoteCharacteristic level = rig.discover();
        var subscription = client.subscribe(level, value -> {});
        rig.answer("12 13 00 01 00", "13");
        serviceChanged();
        rig.answerSurvey(0x10, ANOTHER);
        rig.answerHash(0xB2);
        assertThat(failure(result(subscription).closed())).hasMessageContaining("no longer has characteristic 2a19");
        assertThat(status(client.read(level))).isEqualTo(GattStatus.ATTRIBUTE_NOT_FOUND);
    }

    @Test
    void aChangeThatCannotBeDiscoveredEndsSubscriptionsAndTheNextOperationTriesAgain() {
        RemoteCharacteristic level = rig.discover();
        var subscription = client.subscribe(level, value -> {});
        rig.answer("12 13 00 01 00", "13");
        serviceChanged();
        rig.answer("10 01 00 FF FF 00 28", "01 10 01 00 08");
        assertThat(status(result(subscription).closed())).isEqualTo(GattStatus.INSUFFICIENT_AUTHORIZATION);
        client.read(level);
        rig.answerChange(0x20, SAME_LEVEL);
        rig.answer("0A 22 00", "0B 64");
    }

    @Test
    void aReliableWriteIsNotAppliedToAttributesThatChangedUnderIt() {
        rig.discover();
        ReliableWrite write = client.beginReliableWrite();
        write.prepare(0x12, bytes("AA"));
        rig.answer("16 12 00 00 00 AA", "17 12 00 00 00 AA");
        serviceChanged();
        rig.answerSurvey(0x10, ANOTHER);
        rig.answerHash(0xB2);
        var executed = write.execute();
        rig.answer("18 00", "19");
        assertThat(status(executed)).isEqualTo(GattStatus.DATABASE_OUT_OF_SYNC);
    }

    @Test
    void streamsPauseDuringAChangeAndEndIfTheirHandleMoved() {
        ValueSender moved = result(client.writeCommands(rig.discover()));
        ValueSender kept = result(client.writeCommands(6));
        serviceChanged();
        assertThat(kept.trySend(bytes("01"))).isEqualTo(SendResult.NOT_PERMITTED);
        rig.answerSurvey(0x20);
        rig.answerHash(0xB2);
        assertThat(moved.trySend(bytes("02"))).isEqualTo(SendResult.NOT_PERMITTED);
        kept.trySend(bytes("03")).check();
        rig.sent("52 06 00 03");
    }

    @Test
    void aChangeDuringDiscoveryStartsItAgainAndIsNotCached() {
        var level = client.discover(ClientRig.BATTERY, ClientRig.LEVEL);
        rig.answerSearchForHash();
        rig.answerHash(0xA1);
        rig.answerSurvey(0x10);
        rig.answerConfiguration();
        rig.answerHash(0xB2);
        assertThat(rig.cache.load(att.security.identity)).isEmpty();
        rig.answerSearchForHash();
        rig.answerChange(0x20, SAME_LEVEL);
        assertThat(result(level).valueHandle()).isEqualTo(0x22);
    }

    @Test
    void aHashThatNeverHoldsStillIsDoneWithout() {
        var database = client.discover();
        rig.answerSearchForHash();
        rig.answerHash(0xA1);
        rig.answerSurvey(0x10);
        rig.answerConfiguration();
        rig.answerHash(0xA2);
        rig.answerSearchForHash();
        rig.answerHash(0xA3);
        rig.answerSurvey(0x10);
        rig.answerHash(0xA4);

        assertThat(result(database).hash()).isEmpty();
        assertThat(result(database).services()).hasSize(2);
        assertThat(att.warnings()).singleElement().asString().contains("Database Hash changes");
        assertThat(rig.cache.load(att.security.identity)).isEmpty();
    }

    @Test
    void aRefusedConfigurationGivesAWarning() {
        var database = client.discover();
        rig.answerSearchForHash();
        rig.answerHash(0xA1);
        rig.answerSurvey(0x10);
        rig.answer("08 01 00 FF FF 29 2B", "01 08 06 00 02");
        rig.answer("12 04 00 02 00", "01 12 04 00 03");
        rig.answerHash(0xA1);

        assertThat(result(database).services()).hasSize(2);
        assertThat(att.warnings()).hasSize(2).last().asString().contains("write not permitted", "may go unnoticed");
    }

    @Test
    void withoutAHashServiceChangedDuringDiscoveryStartsItAgain() {
        var level = client.discover(ClientRig.BATTERY, ClientRig.LEVEL);
        rig.answerSearchForHash();
        rig.answerHash(0);
        rig.answerSurvey(0x10);
        rig.answer("08 01 00 FF FF 29 2B", "09 03 06 00 05");
        rig.answer("12 04 00 02 00", SERVICE_CHANGED);
        rig.answer("1E", "13");
        rig.answerSearchForHash();
        rig.answerHash(0);
        rig.answerSurvey(0x20);
        assertThat(result(level).valueHandle()).isEqualTo(0x22);
    }

    @Test
    void aServerThatRefusesDiscoveryAsOutOfSyncIsAskedAgain() {
        client.discover();
        rig.answerSearchForHash();
        rig.answerHash(0xA1);
        rig.answer("10 01 00 FF FF 00 28", "01 10 01 00 12");
        assertThat(rig.discover().valueHandle()).isEqualTo(0x12);
    }

    @Test
    void aPeerThatIsAlwaysOutOfSyncIsGivenUp() {
        RemoteCharacteristic level = rig.discover();
        var read = client.read(level);
        for (int i = 0; i < 3; i++) {
            rig.answer("0A 12 00", "01 0A 12 00 12");
            rig.answerHash(0xA1);
            rig.answerHash(0xA1);
        }
        assertThat(status(read)).isEqualTo(GattStatus.DATABASE_OUT_OF_SYNC);

        var second = client.read(level);
        rig.answer("0A 12 00", "01 0A 12 00 12");
        for (int i = 0; i < 8; i++) {
            rig.answer(ClientRig.READ_HASH, "01 08 01 00 12");
        }
        assertThat(status(second)).isEqualTo(GattStatus.DATABASE_OUT_OF_SYNC);
    }

    @Test
    void rediscoveringIgnoresAHashThatHasNotChanged() {
        rig.discover();
        var database = client.rediscover();
        rig.answerHash(0xA1);
        rig.answerSurvey(0x20);
        rig.answerHash(0xA1);
        assertThat(result(database)
                        .service(ClientRig.BATTERY)
                        .orElseThrow()
                        .range()
                        .start())
                .isEqualTo(0x20);
    }

    @Test
    void configurationThatNeedsSecurityIsRepeatedOnceThereIsSome() {
        var database = client.discover();
        rig.answerSearchForHash();
        rig.answerHash(0xA1);
        rig.answerSurvey(0x10);
        rig.answer("08 01 00 FF FF 29 2B", "01 08 06 00 05");
        rig.answer("12 04 00 02 00", "01 12 04 00 05");
        rig.answerHash(0xA1);
        assertThat(result(database).services()).hasSize(2);
        att.security.set(SecurityLevel.ENCRYPTED, true);
        rig.answerConfiguration();
    }

    @Test
    void featuresAreAddedToThoseThatTheServerHolds() {
        var features = client.enableFeatures(Set.of(ClientFeature.EATT));
        rig.answer("08 01 00 FF FF 29 2B", "09 03 06 00 01");
        rig.answer("12 06 00 03", "13");
        assertThat(result(features)).containsExactly(ClientFeature.ROBUST_CACHING, ClientFeature.EATT);
        var absent = client.enableFeatures(Set.of(ClientFeature.EATT));
        rig.notFound("08 01 00 FF FF 29 2B");
        assertThat(result(absent)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"09 03 0A 00 01, true", "09 03 0A 00 FE, false", "09 02 0A 00, false", "01 08 01 00 0A, false"})
    void readsTheServersFeatures(String response, boolean eatt) {
        var supported = client.serverSupportsEatt();
        rig.answer("08 01 00 FF FF 3A 2B", response);
        assertThat(result(supported)).isEqualTo(eatt);
    }

    /** Up to the first read of the new hash. */
    private void serviceChanged() {
        assertThat(att.ask(SERVICE_CHANGED)).containsExactlyInAnyOrder("1E", ClientRig.READ_HASH);
        att.receive("09 12 08 00" + " B2".repeat(16));
    }
}
