package dev.airocbridge.gatt.server;

import static dev.airocbridge.gatt.server.ServerRig.count;
import static dev.airocbridge.gatt.server.ServerRig.hex;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.att.AttRig;
import dev.airocbridge.att.SendResult;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.att.internal.SendGate;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.uuid.Uuid;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** A client must not be given bytes that belong to an earlier value, or to an earlier database. */
class ServerStaleValueTest {
    private static final String SERVICE_CHANGED = "1D 08 00 10 00 1A 00";
    private static final int QUEUED = 50;

    private final ServerRig rig = new ServerRig();

    @AfterEach
    void close() {
        rig.close();
    }

    @Test
    void aLongReadStaysWholeForAsLongAsTheClientKeepsAsking() {
        rig.at(0x15).setValue(hex(count(0, 50)));
        rig.check("0A 15 00", "0B " + count(0, 22));
        rig.at(0x15).setValue(hex(count(100, 50)));
        rig.att.advance(Duration.ofSeconds(1));
        rig.check("0C 15 00 16 00", "0D " + count(22, 22));
        rig.att.advance(Duration.ofSeconds(1));
        rig.check("0C 15 00 2C 00", "0D " + count(44, 6));
    }

    @Test
    void aReadBlobLongAfterItsReadGetsThePresentValue() {
        rig.check("0A 15 00", "0B " + count(0, 22));
        rig.at(0x15).setValue(hex(count(100, 30)));
        rig.att.advance(Duration.ofSeconds(2));
        rig.check("0C 15 00 16 00", "0D " + count(122, 8));
    }

    /** More than the controller has buffers for, so that most are still in our queue. */
    private void queueValuesAndRemoveTheirService() {
        rig.check("12 09 00 02 00", "13").check("12 13 00 01 00", "13");
        ValueSender sender = rig.server.notifications(rig.at(0x12));
        for (int i = 0; i < QUEUED; i++) {
            sender.trySend(new byte[] {(byte) i}).check();
        }
        Service removed = rig.database.services().stream()
                .filter(service -> service.uuid().equals(Uuid.of16(0xFFF0)))
                .findFirst()
                .orElseThrow();
        rig.database.remove(removed);
        rig.settle();
    }

    @Test
    void serviceChangedFollowsTheValuesThatWereQueuedForTheOldHandles() {
        queueValuesAndRemoveTheirService();
        List<String> sent = rig.att.sent();
        assertThat(sent).hasSize(QUEUED + 1).endsWith(SERVICE_CHANGED);
    }

    @Test
    void soDoesAnAnswerThatShowsTheNewDatabase() {
        queueValuesAndRemoveTheirService();
        List<String> sent = rig.att.ask("0A 12 00");
        assertThat(sent.subList(QUEUED, sent.size())).containsExactlyInAnyOrder(SERVICE_CHANGED, "01 0A 12 00 01");
    }

    @Test
    void aRequestIsAnsweredInTimeEvenIfTheOldValuesDoNotLeave() {
        rig.att.openEnhanced(64);
        queueValuesAndRemoveTheirService();
        rig.att.receive("0A 12 00");
        rig.att.advance(Duration.ofSeconds(21));
        assertThat(rig.att.sent()).containsExactly("01 0A 12 00 01", SERVICE_CHANGED);
    }

    @Test
    void itFollowsThemOnAnotherBearerToo() {
        AttRig.Enhanced enhanced = rig.att.openEnhanced(64);
        queueValuesAndRemoveTheirService();
        rig.att.destinations.clear();
        assertThat(enhanced.sent()).hasSize(QUEUED);
        assertThat(rig.att.sent()).containsExactly(SERVICE_CHANGED);
        assertThat(rig.att.destinations.indexOf(4)).isEqualTo(QUEUED);
    }

    @Test
    void aValueThatPassedItsGateJustBeforeTheChangeIsRefused() {
        AtomicBoolean changed = new AtomicBoolean();
        SendGate overtaken = () -> {
            if (changed.getAndSet(true)) {
                return SendResult.NOT_SUBSCRIBED;
            }
            rig.att.bearers.drainNotifications();
            return SendResult.ACCEPTED;
        };
        assertThat(rig.att.bearers.notifications(0x12, overtaken).trySend(hex("01")))
                .isEqualTo(SendResult.NOT_SUBSCRIBED);
        rig.expect();
    }
}
