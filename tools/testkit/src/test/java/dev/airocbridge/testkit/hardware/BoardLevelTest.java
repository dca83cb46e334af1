package dev.airocbridge.testkit.hardware;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.ConnectionParameters;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.hci.airoc.Identity;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.probe.Probe;
import dev.airocbridge.hci.probe.ProbeResult;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.testing.Images;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.testkit.bringup.Checklist;
import dev.airocbridge.testkit.junit.BoardTest;
import dev.airocbridge.testkit.junit.Peer;
import dev.airocbridge.uuid.Uuid;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What must hold on a real board. It runs on emulated ones, or with {@code -Phardware} on the user's. */
@BoardTest
class BoardLevelTest {
    private static final Uuid SERVICE = Uuid.parse("7C0B5A10-3E52-4C8F-9A61-52B7D14E0101");
    private static final Uuid VALUE = Uuid.parse("7C0B5A10-3E52-4C8F-9A61-52B7D14E0102");
    private static final ConnectOptions QUICK =
            ConnectOptions.defaults().withParameters(ConnectionParameters.ofInterval(Duration.ofMillis(10)));
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    @Test
    void theProbeFindsAController(ControllerOptions board) {
        ProbeResult result = Probe.run(board);
        assertThat(result.state())
                .as("%s %s", result.finding(), result.advice())
                .isEqualTo(ProbeResult.State.HCI);
    }

    @Test
    void theBoardPassesTheChecklist(ControllerOptions board) {
        Checklist.of(board).run().assertPassed();
    }

    @Test
    void twoBoardsPassTheRadioChecks(ControllerOptions board, @Peer ControllerOptions peer) {
        int working = board.baud().orElse(board.line().baud());
        Checklist.of(board).withPeer(peer).withBauds(List.of(working)).run().assertPassed();
    }

    @Test
    void anAddressCanBeSetAndPutBack(ControllerOptions board) {
        Identity chip;
        try (Controller controller = Controller.open(board)) {
            chip = Identity.read(controller);
        }
        assumeTrue(chip.version().isAiroc(), "only AIROC chips take an address");
        Address own = chip.address().orElseThrow();
        for (Address address : List.of(new Address(own.value() ^ 0x5A00, Address.Type.PUBLIC), own)) {
            try (Controller controller = Controller.open(board.withoutFirmware().withAddress(address))) {
                assertThat(Identity.read(controller).address()).contains(address);
            }
        }
    }

    @Test
    void aLongValueSurvivesAnEncryptedLinkAndAReconnection(BleHost board, @Peer BleHost peer) {
        board.serve(GattDatabase.of(
                Service.primary(SERVICE).add(Characteristic.builder(VALUE, Property.READ, Property.WRITE))));
        board.advertise(Advertising.of("airoc test")).await(PATIENCE);

        try (Connection first = peer.connect(board.address(), QUICK).await(PATIENCE)) {
            assertThat(first.pair().await(PATIENCE)).isNotEqualTo(SecurityLevel.NONE);
            first.client().exchangeMtu().await(PATIENCE);
            RemoteCharacteristic value = first.client().discover(SERVICE, VALUE).await(PATIENCE);
            first.client().write(value, Images.code(512)).await(PATIENCE);
            first.disconnect().await(PATIENCE);
        }
        try (Connection second = peer.connect(board.address(), QUICK).await(PATIENCE)) {
            second.secure(SecurityLevel.ENCRYPTED).await(PATIENCE);
            RemoteCharacteristic value =
                    second.client().discover(SERVICE, VALUE).await(PATIENCE);
            assertThat(second.client().read(value).await(PATIENCE)).isEqualTo(Images.code(512));
        }
    }
}
