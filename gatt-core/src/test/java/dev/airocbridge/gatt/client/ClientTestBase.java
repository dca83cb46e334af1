package dev.airocbridge.gatt.client;

import dev.airocbridge.att.AttRig;
import org.junit.jupiter.api.AfterEach;

/** Each test starts connected at MTU 23, and must account for every PDU that the client sent. */
abstract class ClientTestBase {
    final ClientRig rig = new ClientRig();
    final AttRig att = rig.att;
    final GattClient client = rig.client;

    @AfterEach
    void nothingElseWasSent() {
        try (rig) {
            rig.sent();
        }
    }
}
