package dev.airocbridge.gatt.client;

import static dev.airocbridge.gatt.client.ClientRig.bytes;
import static dev.airocbridge.gatt.client.ClientRig.counting;
import static dev.airocbridge.gatt.client.ClientRig.hex;
import static dev.airocbridge.gatt.client.ClientRig.result;
import static dev.airocbridge.gatt.client.ClientRig.status;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.airocbridge.att.AttRig;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.gatt.db.ClientFeature;
import java.time.Duration;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ClientBearersTest extends ClientTestBase {
    private final AttRig.Enhanced large = att.openEnhanced(100);
    private final AttRig.Enhanced small = att.openEnhanced(64);

    @AfterEach
    void nothingElseWasSentOnEnhancedBearers() {
        assertThat(large.sent()).isEmpty();
        assertThat(small.sent()).isEmpty();
    }

    /** A client may not clear a bit that it has set, Core Vol 3, Part G, 7.2. */
    @Test
    void featuresAreEnabledOneCallAtATimeSoThatNoneClearsAnother() {
        try (ClientRig two = new ClientRig()) {
            AttRig.Enhanced other = two.att.openEnhanced(64);
            var first = two.client.enableFeatures(Set.of(ClientFeature.ROBUST_CACHING));
            var second = two.client.enableFeatures(Set.of(ClientFeature.EATT));
            assertThat(other.sent()).containsExactly("08 01 00 FF FF 29 2B");
            assertThat(other.ask("09 03 06 00 00")).containsExactly("12 06 00 01");
            two.sent();
            other.receive("13");
            assertThat(first).isCompleted();
            two.answer("08 01 00 FF FF 29 2B", "09 03 06 00 01");
            two.answer("12 06 00 03", "13");
            assertThat(ClientRig.result(second)).containsExactly(ClientFeature.ROBUST_CACHING, ClientFeature.EATT);
        }
    }

    @Test
    void aSlowRequestDoesNotDelayAReadOnAnotherBearer() {
        var slow = client.write(3, bytes("01"));
        assertThat(large.sent()).containsExactly("12 03 00 01");
        long before = att.loop.nanoTime();
        for (int i = 0; i < 3; i++) {
            var read = client.read(5);
            answer(small, "0A 05 00", "0B 05");
            assertThat(read).isCompleted();
        }
        assertThat(att.loop.nanoTime()).isEqualTo(before);
        assertThat(slow).isNotDone();
    }

    @Test
    void operationsSpreadOverEveryFreeBearer() {
        IntStream.of(3, 5, 7, 9).forEach(client::read);
        assertThat(large.sent()).containsExactly("0A 03 00");
        rig.sent("0A 07 00");
        answer(small, "0A 05 00", "0B");
        assertThat(small.sent()).containsExactly("0A 09 00");
    }

    @Test
    void anAttributesOperationsKeepTheirOrderWhileOthersPass() {
        client.write(3, bytes("01"));
        client.readMultiple(3, 5);
        client.write(5, bytes("02"));
        client.read(7);
        answer(small, "0A 07 00", "0B");
        rig.sent();
        answer(large, "12 03 00 01", "13");
        answer(large, "0E 03 00 05 00", "0F");
        answer(large, "12 05 00 02", "13");
    }

    @Test
    void aReadByTypeKeepsItsPlaceAmongWritesInItsRange() {
        client.write(3, bytes("01"));
        client.readByType(new HandleRange(1, 9), ClientRig.LEVEL);
        client.write(5, bytes("02"));
        client.write(10, bytes("03"));
        answer(small, "12 0A 00 03", "13");
        answer(large, "12 03 00 01", "13");
        answer(large, "08 01 00 09 00 19 2A", "01 08 01 00 0A");
        answer(large, "12 05 00 02", "13");
    }

    @Test
    void longWritesTakeTurnsAtThePrepareQueue() {
        client.write(3, 1, bytes("AA"));
        client.write(5, bytes(counting(0, 98)));
        client.write(7, bytes("CC"));
        answer(small, "12 07 00 CC", "13");
        answer(large, "16 03 00 01 00 AA", "17 03 00 01 00 AA");
        answer(large, "18 01", "19");
        assertThat(large.sent()).containsExactly("16 05 00 00 00 " + counting(0, 95));
    }

    @Test
    void aLongWriteKeepsThePrepareQueueWhenItsMtuGrows() {
        client.via(att.bearers.primary()).write(3, bytes(counting(0, 21)));
        rig.sent("16 03 00 00 00 " + counting(0, 18));
        att.mtu(50);
        client.write(5, 1, bytes("BB"));
        assertThat(large.sent()).isEmpty();
    }

    @Test
    void partsLeftByAClosedBearerAreDiscardedBeforeTheNextLongWrite() {
        var lost = client.write(3, 1, bytes("AA"));
        client.write(5, 1, bytes("BB"));
        assertThat(large.sent()).containsExactly("16 03 00 01 00 AA");
        large.bearer.close();
        assertThat(status(lost)).isEqualTo(GattStatus.INVALID_CONNECTION_ID);
        answer(small, "18 00", "19");
        answer(small, "16 05 00 01 00 BB", "17 05 00 01 00 BB");
        answer(small, "18 01", "19");
    }

    @Test
    void aWriteWaitsForTheBearerThatCarriesItWhole() {
        client.read(3);
        client.write(5, bytes(counting(0, 90)));
        assertThat(small.sent()).isEmpty();
        answer(large, "0A 03 00", "0B");
        answer(large, "12 05 00 " + counting(0, 90), "13");
    }

    @Test
    void aRequestFollowsAnAttributesCommandsOnTheirBearer() {
        client.writeCommand(3, bytes("01"));
        client.read(3);
        rig.sent("52 03 00 01", "0A 03 00");
    }

    @Test
    void aCommandWaitsForItsAttributesRequestOnAnotherBearer() {
        client.write(3, bytes("01"));
        client.writeCommand(3, bytes("02"));
        rig.sent();
        answer(large, "12 03 00 01", "13");
        rig.sent("52 03 00 02");
    }

    @Test
    void aViewKeepsToItsBearer() {
        GattClient pinned = client.via(small.bearer);
        pinned.read(3);
        pinned.read(5);
        answer(small, "0A 03 00", "0B");
        answer(small, "0A 05 00", "0B");
        result(pinned.writeCommands(7)).trySend(bytes("01")).check();
        assertThat(small.sent()).containsExactly("52 07 00 01");
    }

    @Test
    void aViewOfAClosedBearerFailsItsOperations() {
        small.bearer.close();
        att.advance(Duration.ofMillis(1));
        GattClient pinned = client.via(small.bearer);
        assertThat(status(pinned.read(3))).isEqualTo(GattStatus.INVALID_CONNECTION_ID);
        assertThat(status(pinned.write(3, bytes(counting(0, 98))))).isEqualTo(GattStatus.INVALID_CONNECTION_ID);
        assertThat(status(pinned.writeCommand(5, bytes("01")))).isEqualTo(GattStatus.INVALID_CONNECTION_ID);
    }

    @Test
    void aViewOfAnotherConnectionsBearerIsRefused() {
        try (ClientRig other = new ClientRig()) {
            assertThatIllegalArgumentException().isThrownBy(() -> client.via(other.att.bearers.primary()));
        }
    }

    @Test
    void aTimeoutClosesOnlyItsBearer() {
        var slow = client.read(3);
        var behind = client.read(3);
        assertThat(large.sent()).containsExactly("0A 03 00");
        att.advance(Duration.ofSeconds(30));
        assertThat(status(slow)).isEqualTo(GattStatus.TIMEOUT);
        answer(small, "0A 03 00", "0B 03");
        assertThat(hex(behind)).isEqualTo("03");
    }

    @Test
    void anIndicationIsConfirmedOnItsOwnBearer() {
        assertThat(small.ask("1D 03 00 01")).containsExactly("1E");
    }

    private static void answer(AttRig.Enhanced bearer, String request, String response) {
        assertThat(bearer.sent()).containsExactly(request);
        bearer.receive(response);
    }
}
