package dev.airocbridge.system.gap;

import static dev.airocbridge.emulator.ChipModel.CYW20819;
import static dev.airocbridge.emulator.ChipModel.CYW20829;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.emulator.BootMode;
import dev.airocbridge.emulator.ChipModel;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.Advertising.Mode;
import dev.airocbridge.gap.AdvertisingData;
import dev.airocbridge.gap.Phy;
import dev.airocbridge.gap.PhyPair;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.gap.ScanResult;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.security.SecurityOptions;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ExtendedAdvertisingTest extends HostLab {
    private static final ScanOptions BOTH = ScanOptions.defaults().withPhys(Set.of(Phy.LE_1M, Phy.LE_CODED));

    private final BleHost sensor = host(CYW20829);
    private final BleHost hub = host(CYW20829);

    /** Exactly so many bytes of AD structures, no two alike. */
    private static AdvertisingData data(int size) {
        AdvertisingData data = AdvertisingData.EMPTY;
        while (data.size() < size) {
            byte[] value = new byte[Math.min(200, size - data.size()) - 2];
            Arrays.fill(value, (byte) (data.size() / 200 + size));
            data = data.with(0xFF, value);
        }
        return data;
    }

    private static Advertising.Builder broadcast(int size) {
        return Advertising.builder()
                .extended()
                .mode(Mode.BROADCAST)
                .interval(Duration.ofMillis(200))
                .raw(data(size), AdvertisingData.EMPTY);
    }

    @ParameterizedTest
    @CsvSource({"CYW20819, CYW20829", "CYW20829, CYW20819", "CYW20829, CYW20829"})
    void aLegacyProgramWorksOnEitherKindOfChip(ChipModel one, ChipModel other) {
        BleHost peripheral = host(one, SecurityOptions.defaults().withPrivacy(Duration.ofMinutes(15)));
        BleHost central = host(other);
        String name = "A name that needs a response";
        peripheral.advertise(Advertising.of(name)).await();
        ScanResult found =
                central.find(ScanOptions.defaults().matchingName(name), SECOND).await();
        assertThat(found.isExtended()).isFalse();
        assertThat(found.isConnectable()).isTrue();
        assertThat(found.address()).isEqualTo(peripheral.address());

        Connection link = central.connect(found.address()).await();
        link.pair().await();
        assertThat(peripheral.isAdvertising()).isFalse();
        link.disconnect().await();
        clock.sleep(SECOND);
        assertThat(peripheral.isAdvertising()).isTrue();
    }

    @ParameterizedTest
    @EnumSource(Phy.class)
    void aLinkStartsOnThePhyOfItsAdvertising(Phy phy) {
        sensor.advertise(Advertising.builder()
                        .phy(phy)
                        .raw(data(244), AdvertisingData.EMPTY)
                        .build())
                .await();
        ScanResult found = hub.find(BOTH, SECOND).await();
        assertThat(found.phy()).isEqualTo(phy);
        assertThat(found.advertisement()).isEqualTo(data(244));
        assertThat(heardBy(host(CYW20819), ScanOptions.defaults())).isEmpty();
        assertThat(heardBy(hub, ScanOptions.defaults())).hasSize(phy == Phy.LE_CODED ? 0 : 1);

        Connection link = hub.connect(found.address()).await();
        assertThat(List.of(link.phy(), sensor.accept().await().phy())).containsOnly(new PhyPair(phy, phy));
        assertThat(link.updatePhy(Phy.LE_1M).await()).isEqualTo(PhyPair.INITIAL);
    }

    @Test
    void dataOfEachSizeReplacesTheLast() {
        for (int size : new int[] {1650, 0, 229, 230, 251, 252, 502, 31}) {
            sensor.advertise(broadcast(size).build()).await();
            assertThat(heardBy(hub, ScanOptions.defaults())).singleElement().satisfies(result -> {
                assertThat(result.advertisement()).isEqualTo(data(size));
                assertThat(result.isTruncated()).isFalse();
            });
        }
    }

    @Test
    void oneSetGoesThroughEveryKindOfAdvertising() {
        for (Mode mode : Mode.values()) {
            for (boolean extended : new boolean[] {true, false}) {
                Advertising.Builder builder = Advertising.builder().mode(mode).name("n".repeat(100));
                Advertising advertising = (extended ? builder.extended() : builder).build();
                sensor.advertise(advertising).await();
                assertThat(heardBy(hub, ScanOptions.defaults())).last().satisfies(result -> {
                    assertThat(result.advertisement()).isEqualTo(advertising.advertisement());
                    assertThat(result.scanResponse()).isEqualTo(advertising.scanResponse());
                    assertThat(result.data().hasCompleteName()).isEqualTo(extended);
                    assertThat(result.isConnectable()).isEqualTo(mode == Mode.CONNECTABLE);
                });
            }
        }
    }

    @Test
    void aBrokenChainGivesItsStartAsTruncated() {
        sensor.advertise(broadcast(1650)
                        .interval(Duration.ofMillis(20))
                        .phy(Phy.LE_2M)
                        .build())
                .await();
        boardOf(hub).faults().packetErrors(0.3);
        assertThat(heardBy(hub, ScanOptions.defaults().withDuplicates(true)))
                .anyMatch(ScanResult::isTruncated)
                .allSatisfy(result -> {
                    assertThat(result.isTruncated())
                            .isEqualTo(result.advertisement().size() < 1650);
                    assertThat(data(1650).toBytes())
                            .startsWith(result.advertisement().toBytes());
                });
    }

    @Test
    void setsComeAndGoByThemselves() {
        sensor.advertise(Advertising.of("legacy")).await();
        sensor.advertise(Advertising.builder()
                        .set(1)
                        .phy(Phy.LE_CODED)
                        .name("far")
                        .build())
                .await();
        sensor.advertise(broadcast(400).set(3).radioPower(-8).build()).await();
        assertThat(sensor.advertisingPower(3)).hasValue(-8);
        assertThat(heardBy(hub, BOTH))
                .extracting(result ->
                        result.set().orElse(-1) + " " + result.radioPower().orElse(-1))
                .containsOnly("-1 -1", "1 4", "3 -8");

        Connection link = host(CYW20819).connect(sensor.address()).await();
        assertThat(heardBy(hub, BOTH))
                .extracting(result -> result.set().orElse(-1))
                .containsOnly(1, 3);
        sensor.stopAdvertising(3).await();
        hub.connect(sensor.address()).await();
        assertThat(sensor.isAdvertising()).isFalse();
        link.disconnect().await();
        assertThat(heardBy(hub, BOTH))
                .extracting(result -> result.name().orElseThrow())
                .containsOnly("legacy");
    }

    @Test
    void aSilentRestartIsNoticedAndEverySetComesBack() {
        sensor.setAddress(Address.parse("C0:00:00:00:00:01/random")).await();
        sensor.advertise(broadcast(600).build()).await();
        sensor.advertise(broadcast(40).set(2).build()).await();
        boardOf(sensor).restart(BootMode.HCI);
        clock.sleep(Duration.ofSeconds(10));
        assertThat(heardBy(hub, BOTH))
                .allMatch(result -> result.address().equals(sensor.address()))
                .extracting(result -> result.advertisement().size())
                .containsExactlyInAnyOrder(600, 40);
        sensor.stopAdvertising().await();
        assertThat(heardBy(hub, BOTH)).isEmpty();
    }

    @Test
    void whatAChipLacksIsAClearErrorAndChangesNothing() {
        BleHost older = host(CYW20819);
        older.advertise(Advertising.of("old")).await();
        for (Pending<?> asked : List.of(
                older.advertise(Advertising.builder().extended().build()),
                older.advertise(Advertising.builder().set(1).build()),
                older.advertise(Advertising.builder().radioPower(0).build()),
                older.find(BOTH, SECOND))) {
            assertThatThrownBy(asked::await)
                    .isInstanceOfSatisfying(
                            ControllerException.class,
                            e -> assertThat(e.kind()).isEqualTo(ControllerException.Kind.UNSUPPORTED))
                    .hasMessageContaining("the chip has no extended advertising, so it cannot");
        }
        assertThat(older.isAdvertising()).isTrue();
        assertThatThrownBy(sensor.advertise(Advertising.builder().set(4).build())::await)
                .hasMessageContaining("has 4 advertising sets");
        assertThatThrownBy(() -> broadcast(245).mode(Mode.CONNECTABLE).build())
                .hasMessageContainingAll("connectable", "244");
    }

    @Test
    void rawCommandsAreNeverMixedWithTheHosts() {
        Command legacy = Command.of(Opcode.LE_READ_ADVERTISING_PHYSICAL_CHANNEL_TX_POWER);
        sensor.controller().send(legacy).await().check();
        sensor.advertise(Advertising.of("legacy")).await();
        assertThatThrownBy(sensor.advertise(broadcast(40).build())::await)
                .hasMessageContaining("was sent a legacy command");

        hub.connect(sensor.address()).await();
        assertThatThrownBy(hub.controller().send(legacy)::await).hasMessageContaining("was not sent");
    }
}
