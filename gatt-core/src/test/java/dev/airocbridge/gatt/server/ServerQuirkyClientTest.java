package dev.airocbridge.gatt.server;

import static dev.airocbridge.gatt.server.ServerRig.hex;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.att.GattStatus;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the application is told about a client that breaks the rules. */
class ServerQuirkyClientTest {
    private final ServerRig rig = new ServerRig();

    @AfterEach
    void close() {
        rig.close();
    }

    @ParameterizedTest
    @CsvSource({
        "0A 12 00 00, Read Request of 4 bytes is malformed",
        "02 14 00, MTU of 20",
        "1E, confirmed an indication that was not sent"
    })
    void aFaultyPduGivesAWarning(String pdu, String warning) {
        rig.att.ask(pdu);
        assertThat(rig.att.warnings()).singleElement().asString().contains(warning);
    }

    @Test
    void anErrorInPlaceOfAConfirmationFailsOnlyThatIndication() {
        rig.check("12 13 00 02 00", "13");
        var refused = rig.server.indicate(rig.at(0x12), hex("01"));
        rig.expect("1D 12 00 01").check("01 1D 00 00 06");
        assertThat(ServerRig.failureOf(refused)).isEqualTo(GattStatus.REQUEST_NOT_SUPPORTED);
        assertThat(rig.att.warnings()).singleElement().asString().contains("in place of a confirmation");

        rig.server.indicate(rig.at(0x12), hex("02"));
        rig.expect("1D 12 00 02");
    }
}
