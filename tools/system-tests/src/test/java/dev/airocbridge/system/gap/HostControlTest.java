package dev.airocbridge.system.gap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.ConnectionParameters;
import dev.airocbridge.gap.ConnectionTiming;
import dev.airocbridge.gap.DataLength;
import dev.airocbridge.gap.DisconnectReason;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.spec.LeFeature;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.testkit.testing.Lab;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Who may connect, and what the far end of a link hears, through the public API. */
class HostControlTest extends Lab {
    private static final ConnectOptions BRIEF = ConnectOptions.defaults().withTimeout(Duration.ofSeconds(3));

    private final BleHost central = BleHost.open(board().port());
    private final BleHost peripheral = BleHost.open(board().port());

    @AfterEach
    void close() {
        central.close();
        peripheral.close();
    }

    private Connection connect(ConnectOptions options) {
        return central.connect(peripheral.address(), options).await();
    }

    @Test
    void theAcceptListDecidesWhoConnects() {
        peripheral.advertise(Advertising.builder().acceptListOnly().build()).await();
        assertThatThrownBy(() -> connect(BRIEF)).isInstanceOf(BluetoothException.class);
        peripheral.addToAcceptList(central.address()).await();
        connect(BRIEF).close();
        peripheral.removeFromAcceptList(central.address()).await();
        assertThatThrownBy(() -> connect(BRIEF)).isInstanceOf(BluetoothException.class);
        assertThat(peripheral.isAdvertising()).isTrue();
    }

    @Test
    void nobodyConnectsOverBredrOnceThatIsStopped() {
        ConnectOptions bredr = ConnectOptions.defaults().withTransport(Transport.BR_EDR);
        peripheral.acceptBredr().await();
        connect(bredr).close();
        peripheral.stopAcceptingBredr().await();
        assertThatThrownBy(() -> connect(bredr)).isInstanceOf(BluetoothException.class);
    }

    @Test
    void theFarEndHearsOfEachChangeAndOfTheReasonForTheEnd() {
        peripheral.advertise(Advertising.of("Peer")).await();
        Connection near = connect(BRIEF);
        Connection far = peripheral.accept().await();
        List<ConnectionTiming> timings = new ArrayList<>();
        List<DataLength> lengths = new ArrayList<>();
        far.onTimingChange(timings::add);
        far.onDataLengthChange(lengths::add);

        assertThat(LeFeature.DATA_PACKET_LENGTH_EXTENSION.isIn(
                        near.readRemoteFeatures().await()))
                .isTrue();
        near.updateParameters(ConnectionParameters.ofInterval(Duration.ofMillis(15)))
                .await();
        near.updateDataLength(100).await();
        DisconnectReason powerOff = new DisconnectReason(0x15);
        near.disconnect(powerOff);

        assertThat(far.closed().await().reason()).isEqualTo(powerOff);
        assertThat(timings).extracting(ConnectionTiming::interval).containsExactly(Duration.ofMillis(15));
        assertThat(lengths).extracting(DataLength::rxOctets).containsExactly(100);
    }
}
