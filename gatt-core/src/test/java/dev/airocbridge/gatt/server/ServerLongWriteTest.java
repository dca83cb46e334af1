package dev.airocbridge.gatt.server;

import static dev.airocbridge.gatt.db.Property.WRITE;
import static dev.airocbridge.gatt.server.ServerRig.characteristic;
import static dev.airocbridge.gatt.server.ServerRig.count;
import static dev.airocbridge.gatt.server.ServerRig.hex;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.att.AttRig;
import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.uuid.Uuid;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ServerLongWriteTest {
    private final ServerRig rig = new ServerRig();

    @AfterEach
    void close() {
        rig.close();
    }

    private static void prepare(ServerRig rig, String parameters) {
        rig.check("16 " + parameters, "17 " + parameters);
    }

    @Test
    void aLongWriteArrivesWholeAndOnce() {
        GattDatabase database = GattDatabase.of(Service.primary(Uuid.of16(0xFFF0))
                .at(0x0A)
                .add(characteristic(0xFFF1, WRITE).value(hex("EE"))));
        try (ServerRig small = new ServerRig(database)) {
            List<String> seen = new ArrayList<>();
            small.served.onWrite(small.at(0x0C), (client, value) -> seen.add(value.toString()));
            for (String flags : List.of("00", "01")) {
                prepare(small, "0C 00 00 00 " + count(0, 18));
                prepare(small, "0C 00 12 00 " + count(18, 4));
                assertThat(seen).isEmpty();
                assertThat(small.valueAt(0x0C)).isEqualTo("EE");
                small.check("18 " + flags, "19");
            }
            small.check("18 01", "19");
            assertThat(seen).containsExactly(count(0, 22));
            assertThat(small.valueAt(0x0C)).isEqualTo(count(0, 22));
        }
    }

    @Test
    void theLongestValueFitsAtTheSmallestMtuAndOneMoreByteDoesNot() {
        for (int length : new int[] {512, 513}) {
            for (int at = 0; at < length; at += 18) {
                prepare(
                        rig,
                        String.format("FF FF %02X %02X ", at & 0xFF, at >> 8) + count(at, Math.min(18, length - at)));
            }
            rig.check("18 01", length == 512 ? "19" : "01 18 FF FF 0D");
            assertThat(rig.valueAt(0xFFFF)).isEqualTo(count(0, 512));
        }
    }

    @Test
    void aPartKeepsWhatLiesBeforeItsOffset() {
        prepare(rig, "12 00 02 00 BB");
        prepare(rig, "15 00 00 00");
        prepare(rig, "12 00 03 00 CC DD");
        rig.check("18 01", "19").check("0A 12 00", "0B A0 A1 BB CC DD").check("0A 15 00", "0B");
    }

    @Test
    void aPartOfAFixedLengthValueKeepsWhatFollowsIt() {
        prepare(rig, "1A 00 01 00 BB");
        prepare(rig, "1A 00 00 00 AA");
        rig.check("18 01", "19").check("0A 1A 00", "0B AA BB");
    }

    @Test
    void oneBadPartWritesNothingAndEmptiesTheQueue() {
        prepare(rig, "12 00 00 00 BB");
        prepare(rig, "15 00 1F 00 CC");
        rig.check("18 01", "01 18 15 00 07").check("18 01", "19");
        prepare(rig, "12 00 00 00 BB");
        prepare(rig, "1A 00 01 00 CC DD");
        rig.check("18 01", "01 18 1A 00 0D").check("18 01", "19").check("0A 12 00", "0B A0 A1 A2 A3");
    }

    @Test
    void aRefusedPrepareLeavesTheQueueAsItWas() {
        for (int i = 0; i < 256; i++) {
            prepare(rig, String.format("12 00 %02X 00 %02X", i, i));
        }
        rig.check("16 12 00 00 00 FF", "01 16 12 00 09")
                .check("16 03 00 00 00 FF", "01 16 03 00 03")
                .check("18 01", "19");
        assertThat(rig.valueAt(0x12)).isEqualTo(count(0, 256));
    }

    @Test
    void aHandlersRefusalEndsTheExecution() {
        rig.served.onWrite(rig.at(0x12), (client, value) -> {
            throw new GattException(GattStatus.application(0x80));
        });
        prepare(rig, "12 00 00 00 BB");
        prepare(rig, "15 00 00 00 CC");
        rig.check("18 01", "01 18 12 00 80").check("0E 12 00 15 00", "0F A0 A1 A2 A3 " + count(0, 18));
    }

    @Test
    void theQueueIsSharedByBearersAndEndsWithTheLink() {
        AttRig.Enhanced other = rig.att.openEnhanced(64);
        prepare(rig, "12 00 00 00 BB");
        assertThat(other.ask("16 12 00 01 00 CC")).containsExactly("17 12 00 01 00 CC");
        assertThat(other.ask("18 01")).containsExactly("19");
        prepare(rig, "12 00 00 00 DD");
        rig.reconnect(() -> {});
        rig.check("18 01", "19").check("0A 12 00", "0B BB CC");
    }

    @Test
    void partsDoNotPassToTheNextOwnerOfTheirHandle() {
        prepare(rig, "12 00 00 00 BB");
        rig.database.remove(rig.database.serviceAt(0x10));
        rig.database.add(Service.primary(Uuid.of16(0xFFE0)).at(0x10).add(characteristic(0xFFE1, WRITE)));
        rig.expect().check("18 01", "01 18 12 00 01");
        assertThat(rig.valueAt(0x12)).isEmpty();
    }
}
