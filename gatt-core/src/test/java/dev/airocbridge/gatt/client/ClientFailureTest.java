package dev.airocbridge.gatt.client;

import static dev.airocbridge.gatt.client.ClientRig.bytes;
import static dev.airocbridge.gatt.client.ClientRig.failure;
import static dev.airocbridge.gatt.client.ClientRig.hex;
import static dev.airocbridge.gatt.client.ClientRig.status;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.hci.time.Pending;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ClientFailureTest extends ClientTestBase {
    private static final Map<String, Function<GattClient, Pending<?>>> REQUESTS = Map.of(
            "04", client -> client.discoverDescriptors(HandleRange.ALL),
            "06", client -> client.discoverServices(HandleRange.ALL, ClientRig.BATTERY),
            "08", client -> client.readByType(HandleRange.ALL, ClientRig.LEVEL),
            "0A", client -> client.read(3),
            "0C", client -> client.read(3, 1, 10),
            "0E", client -> client.readMultiple(3, 5),
            "10", client -> client.discoverServices(HandleRange.ALL),
            "12", client -> client.write(3, new byte[1]),
            "20", client -> client.readMultipleVariable(3, 5));

    /** Database Out Of Sync starts a recovery, which has tests of its own. */
    private static IntStream errorCodes() {
        return IntStream.rangeClosed(1, 0xFF).filter(code -> code != 0x12);
    }

    @ParameterizedTest
    @ValueSource(strings = {"04", "06", "08", "0A", "0C", "0E", "10", "12", "20"})
    void everyErrorReachesTheCallerWithItsStatusAndHandle(String opcode) {
        errorCodes().forEach(code -> {
            Pending<?> pending = REQUESTS.get(opcode).apply(client);
            assertThat(att.sent()).singleElement().asString().startsWith(opcode);
            att.receive(String.format("01 %s 03 00 %02X", opcode, code));
            if ((code == 0x0A && Set.of("04", "06", "08", "10").contains(opcode))
                    || (code == 0x01 && opcode.equals("08"))) {
                assertThat(pending).as("the end of a search").isCompleted();
            } else {
                assertRefused(pending, code);
            }
        });
    }

    @Test
    void everyErrorOfPrepareAndExecuteReachesTheCaller() {
        errorCodes().forEach(code -> {
            var unprepared = client.write(3, 1, bytes("AA"));
            rig.answer("16 03 00 01 00 AA", String.format("01 16 03 00 %02X", code));
            rig.answer("18 00", "19");
            assertRefused(unprepared, code);
            var unexecuted = client.write(3, 1, bytes("AA"));
            rig.answer("16 03 00 01 00 AA", "17 03 00 01 00 AA");
            rig.answer("18 01", String.format("01 18 03 00 %02X", code));
            assertRefused(unexecuted, code);
        });
    }

    private static void assertRefused(Pending<?> pending, int code) {
        GattException refusal = failure(pending);
        assertThat(List.of(refusal.status().code(), refusal.handle())).containsExactly(code, 3);
    }

    @Test
    void anUnansweredRequestEndsEverythingAtThirtySeconds() {
        var read = client.read(3);
        var behind = client.read(5);
        rig.answer("0A 03 00", "1B 03 00 63");
        att.advance(Duration.ofSeconds(29));
        assertThat(read).isNotDone();
        att.advance(Duration.ofSeconds(1));
        assertThat(List.of(read, behind, client.read(7), client.discover()))
                .allMatch(each -> status(each).equals(GattStatus.TIMEOUT));
    }

    @Test
    void aDeadlineCountsTheWaitAndAnExpiredOrCancelledOperationIsNeverSent() {
        client.read(3);
        var late = client.withTimeout(Duration.ofSeconds(2)).write(5, bytes("01"));
        client.write(7, bytes("01")).cancel(false);
        var patient = client.read(9);
        att.advance(Duration.ofMillis(1999));
        assertThat(late).isNotDone();
        att.advance(Duration.ofMillis(1));
        assertThat(status(late)).isEqualTo(GattStatus.TIMEOUT);
        rig.answer("0A 03 00", "0B");
        rig.answer("0A 09 00", "0B 09");
        assertThat(hex(patient)).isEqualTo("09");
    }

    @Test
    void aLateAnswerIsNotTakenForTheNextOperations() {
        var first = client.withTimeout(Duration.ofSeconds(1)).read(3);
        var second = client.read(5);
        att.advance(Duration.ofSeconds(2));
        rig.answer("0A 03 00", "0B 03");
        rig.answer("0A 05 00", "0B 05");
        assertThat(status(first)).isEqualTo(GattStatus.TIMEOUT);
        assertThat(hex(second)).isEqualTo("05");
    }

    @Test
    void aLostLinkFailsAllThatWaits() {
        List<Pending<?>> all = new ArrayList<>(List.of(
                client.write(3, new byte[100]),
                client.read(5),
                client.discover(),
                client.writeCommand(7, bytes("01"))));
        assertThat(att.sent()).hasSize(1);
        att.disconnect();
        all.add(client.read(5));
        all.add(client.writeCommands(5));
        assertThat(all).allMatch(each -> status(each).equals(GattStatus.INVALID_CONNECTION_ID));
    }

    @Test
    void theQueueIsBounded() {
        var last = client.read(3);
        for (int i = 0; i < 4096; i++) {
            last = client.read(3);
        }
        assertThat(status(client.read(3))).isEqualTo(GattStatus.CONGESTED);
        assertThat(last).isNotDone();
        rig.sent("0A 03 00");
    }
}
