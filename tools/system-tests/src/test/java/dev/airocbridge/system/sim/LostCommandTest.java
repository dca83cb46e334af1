package dev.airocbridge.system.sim;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.gap.ScanResult;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A command that the host sends by itself goes unanswered. No caller hears of that, so the host must make it good. */
class LostCommandTest {
    private static final Address RANDOM = new Address(0xC122_3344_5566L, Address.Type.RANDOM);
    private static final Duration SETTLE_TIME = Duration.ofSeconds(20);
    private static final Duration SEARCH_TIME = Duration.ofSeconds(5);

    private final VirtualClock clock = VirtualClock.create();
    private final Emulator emulator = Emulator.on(clock);
    private final Board board = emulator.addBoard();
    private final BleHost sensor =
            BleHost.open(ControllerOptions.of(board.port()).withRecovery(true));
    private final BleHost phone = BleHost.open(emulator.addBoard().port());

    @AfterEach
    void close() {
        sensor.close();
        phone.close();
        emulator.close();
    }

    @ParameterizedTest
    @EnumSource(
            names = {
                "LE_SET_RANDOM_ADDRESS",
                "LE_ADD_DEVICE_TO_FILTER_ACCEPT_LIST",
                "LE_SET_ADVERTISING_DATA",
                "LE_SET_ADVERTISING_ENABLE",
                "LE_SET_SCAN_ENABLE",
                "WRITE_SCAN_ENABLE"
            })
    void everythingComesBackAfterAFault(Opcode lost) {
        List<ScanResult> heard = new ArrayList<>();
        sensor.setAddress(RANDOM).await();
        sensor.addToAcceptList(phone.address()).await();
        sensor.advertise(Advertising.of("sensor")).await();
        sensor.scan(ScanOptions.defaults(), heard::add).await();
        sensor.acceptBredr().await();

        board.faults().command(lost).times(1).ignore();
        board.faults().hardwareError();
        clock.sleep(SETTLE_TIME);

        assertThat(phone.find(ScanOptions.defaults(), SEARCH_TIME).await().address())
                .isEqualTo(RANDOM);
        assertThat(sensor.acceptList()).containsExactly(phone.address());
        phone.advertise(Advertising.of("phone")).await();
        assertThat(clock.runUntil(() -> !heard.isEmpty(), SEARCH_TIME)).isTrue();
        phone.connect(board.address(), ConnectOptions.defaults().withTransport(Transport.BR_EDR))
                .await();
    }

    @Test
    void advertisingResumesAfterADisconnect() {
        sensor.advertise(Advertising.of("sensor")).await();
        board.faults().command(Opcode.LE_SET_ADVERTISING_ENABLE).times(1).ignore();
        Connection link = phone.connect(sensor.address()).await();
        link.disconnect().await();
        clock.sleep(SETTLE_TIME);

        assertThat(phone.find(ScanOptions.defaults(), SEARCH_TIME).await().name())
                .contains("sensor");
    }

    @Test
    void scanningResumesAfterAChangeOfAddress() {
        List<ScanResult> heard = new ArrayList<>();
        sensor.scan(ScanOptions.defaults(), heard::add).await();
        board.faults().command(Opcode.LE_SET_SCAN_PARAMETERS).times(1).ignore();
        sensor.setAddress(RANDOM).await();
        phone.advertise(Advertising.of("phone")).await();

        assertThat(clock.runUntil(() -> !heard.isEmpty(), SETTLE_TIME)).isTrue();
    }
}
