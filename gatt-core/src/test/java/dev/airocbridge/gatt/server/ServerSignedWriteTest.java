package dev.airocbridge.gatt.server;

import static dev.airocbridge.gatt.db.Property.AUTHENTICATED_SIGNED_WRITES;
import static dev.airocbridge.gatt.db.Property.READ;
import static dev.airocbridge.gatt.db.Property.WRITE_WITHOUT_RESPONSE;
import static dev.airocbridge.gatt.server.ServerRig.characteristic;
import static dev.airocbridge.gatt.server.ServerRig.hex;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.att.AttMetric;
import dev.airocbridge.att.AttRig;
import dev.airocbridge.att.internal.Bearer;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.internal.link.LinkSecurity.Signature;
import dev.airocbridge.uuid.Uuid;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What the server does with the verdict on a signature. SignerTest checks MACs and counters. */
class ServerSignedWriteTest {
    private static final String SIGNATURE = " 01 00 00 00 F1 87 1E 93 3C 90 0F F2";

    private final ServerRig rig = new ServerRig(GattDatabase.of(Service.primary(Uuid.of16(0xFFF0))
            .at(0x10)
            .add(characteristic(0xFFF1, READ, AUTHENTICATED_SIGNED_WRITES))
            .add(characteristic(0xFFF2, READ, WRITE_WITHOUT_RESPONSE))));

    @BeforeEach
    void giveKey() {
        rig.att.security.peerSigningKey = SecurityLevel.ENCRYPTED;
        rig.att.security.verdict = Signature.UNAUTHENTICATED;
    }

    @AfterEach
    void close() {
        rig.close();
    }

    @Test
    void aGoodSignatureWritesAndABadOrReplayedOneIsDropped() {
        rig.check("D2 12 00 13 37" + SIGNATURE).check("0A 12 00", "0B 13 37");
        rig.check("D2 12 00" + SIGNATURE).check("0A 12 00", "0B");
        rig.att.security.verdict = Signature.INVALID;
        rig.check("D2 12 00 13 37" + SIGNATURE).check("0A 12 00", "0B");
        assertThat(rig.att.count(AttMetric.COMMANDS_REFUSED)).isOne();
    }

    @Test
    void itNeedsThePropertyAWholeSignatureAndThePlainBearer() {
        rig.check("D2 14 00 13 37" + SIGNATURE).check("D2 12 00" + SIGNATURE.substring(3));
        AttRig.Enhanced enhanced = rig.att.openEnhanced(64);
        assertThat(enhanced.ask("D2 12 00 13 37" + SIGNATURE)).isEmpty();
        rig.check("0E 12 00 14 00", "0F");
        assertThat(rig.att.count(AttMetric.COMMANDS_REFUSED)).isEqualTo(3);
    }

    @Test
    void aPlainCommandStandsForItOnlyOnAnEncryptedLink() {
        rig.check("52 12 00 01").check("0A 12 00", "0B").secure(SecurityLevel.ENCRYPTED, false);
        rig.check("52 12 00 01").check("0A 12 00", "0B 01");
    }

    @Test
    void nothingOvertakesASignedWriteThatIsBeingChecked() {
        List<String> order = new ArrayList<>();
        rig.served.onWritten((client, value) -> order.add(value.toString()));
        Bearer bearer = rig.att.bearers.primary();
        for (String pdu : List.of("D2 12 00 01" + SIGNATURE, "52 14 00 02", "D2 12 00 03" + SIGNATURE, "0A 12 00")) {
            bearer.onSdu(hex(pdu), 0, hex(pdu).length);
        }
        assertThat(order).isEmpty();
        rig.expect("0B 03");
        assertThat(order).containsExactly("01", "02", "03");
    }
}
