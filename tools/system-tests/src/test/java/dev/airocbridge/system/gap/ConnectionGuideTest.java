package dev.airocbridge.system.gap;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.ChipModel;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.ConnectionParameters;
import dev.airocbridge.gap.ConnectionTiming;
import dev.airocbridge.gap.DataLength;
import dev.airocbridge.gap.DisconnectReason;
import dev.airocbridge.gap.Phy;
import dev.airocbridge.gap.PhyPair;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.gap.ScanResult;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.sdp.GattRecord;
import dev.airocbridge.system.Repository;
import dev.airocbridge.uuid.Uuid;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the code of docs/connections.md and docs/bredr.md on emulated boards. */
class ConnectionGuideTest {
    private final Emulator emulator = Emulator.on(VirtualClock.create());
    private final BleHost host =
            BleHost.open(emulator.addBoard(BoardOptions.builder().build()).port());
    private final BleHost sensor =
            BleHost.open(emulator.addBoard(BoardOptions.builder().build()).port());

    @AfterEach
    void close() {
        host.close();
        sensor.close();
        emulator.close();
    }

    @Test
    void le() {
        sensor.advertise(Advertising.builder()
                        .name("Thermometer")
                        .services(Uuid.of16(0x1809))
                        .interval(Duration.ofMillis(100))
                        .build())
                .await();

        ScanOptions thermometers = ScanOptions.defaults().matchingService(Uuid.of16(0x1809));
        ScanResult found = host.find(thermometers, Duration.ofSeconds(10)).await();
        assertThat(found.name()).contains("Thermometer");

        ConnectOptions options = ConnectOptions.defaults().withTimeout(Duration.ofSeconds(5));
        Connection connection = host.connect(found.address(), options).await();

        PhyPair phy = connection.updatePhy(Phy.LE_2M).await();
        DataLength length = connection.updateDataLength(251).await();
        ConnectionTiming timing = connection
                .updateParameters(ConnectionParameters.ofInterval(Duration.ofMillis(15)))
                .await();
        assertThat(phy.tx()).isEqualTo(Phy.LE_2M);
        assertThat(length.txOctets()).isEqualTo(251);
        assertThat(timing.interval()).hasMillis(15);

        connection.disconnect();
        DisconnectReason reason = connection.closed().await().reason();
        assertThat(reason).isEqualTo(DisconnectReason.TERMINATE_LOCAL_HOST);
    }

    @Test
    void extended() {
        BoardOptions chip = BoardOptions.builder().chip(ChipModel.CYW20829).build();
        try (BleHost beacon = BleHost.open(emulator.addBoard(chip).port());
                BleHost gateway = BleHost.open(emulator.addBoard(chip).port())) {
            beacon.advertise(Advertising.of("Near")).await();
            beacon.advertise(Advertising.builder()
                            .set(1)
                            .phy(Phy.LE_CODED)
                            .radioPower(8)
                            .name("Far")
                            .build())
                    .await();

            ScanOptions longRange = ScanOptions.defaults().withPhys(Set.of(Phy.LE_CODED));
            ScanResult far = gateway.find(longRange, Duration.ofSeconds(10)).await();
            assertThat(far.name()).contains("Far");
        }
    }

    @Test
    void bredr() {
        Address address = sensor.address();
        sensor.acceptBredr("Thermometer").await();

        List<GattRecord> services = host.browse(address).await();
        ConnectOptions bredr = ConnectOptions.defaults().withTransport(Transport.BR_EDR);
        Connection connection = host.connect(address, bredr).await();
        assertThat(services).extracting(GattRecord::service).containsExactly(Uuid.of16(0x1800), Uuid.of16(0x1801));
        assertThat(connection.isBonded()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"docs/connections.md", "docs/bredr.md"})
    void theGuideShowsThisCode(String guide) throws IOException {
        Path root = Repository.root();
        String source = Files.readString(root.resolve(
                "tools/system-tests/src/test/java/" + getClass().getName().replace('.', '/') + ".java"));
        assertThat(Pattern.compile("```java\\R(.*?)```", Pattern.DOTALL)
                        .matcher(Files.readString(root.resolve(guide)))
                        .results())
                .isNotEmpty()
                .allSatisfy(block -> assertThat(source).containsIgnoringWhitespaces(block.group(1)));
    }
}
