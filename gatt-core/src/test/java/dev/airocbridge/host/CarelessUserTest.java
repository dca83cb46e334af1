package dev.airocbridge.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.gap.DisconnectReason;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.StandardServices;
import dev.airocbridge.gatt.server.ServedDatabase;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.testing.ScriptedPort;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.BondStore;
import dev.airocbridge.security.Key;
import dev.airocbridge.security.SecurityOptions;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

/** What an application does wrong must not leave the stack waiting, or holding on to anything. */
class CarelessUserTest {
    private final ScriptedPort port = new ScriptedPort()
            .on(0x0406, parameters -> ScriptedPort.commandStatus(0x0406, 0) + " 04 05 04 00 40 00 16");

    private BleHost open(HostOptions options) {
        return BleHost.open(ControllerOptions.of(port), options);
    }

    /** {@code closed().orTimeout(...)} does the same as a cancellation. */
    @Test
    void givingUpOnAClosedFutureDoesNotStopTheCleanUp() {
        BleHost host = open(HostOptions.defaults());
        ServedDatabase served = host.serve(GattDatabase.of(StandardServices.genericAttribute()));
        port.receive(ScriptedPort.LE_CONNECTED_AS_PERIPHERAL);
        Connection connection = host.accept().await();
        connection.client().read(1);
        Pending<byte[]> queued = connection.client().read(2);
        Pending<Connection> next = host.accept();
        connection.bearers().get(0).closed().cancel(false);
        connection.closed().cancel(false);
        Pending<Void> anotherCallers = host.closed();
        assertThat(host.closed().cancel(false)).isTrue();
        host.controller().closed().cancel(false);
        assertThat(List.of(
                        anotherCallers,
                        host.closed(),
                        host.controller().closed(),
                        connection.closed(),
                        connection.bearers().get(0).closed()))
                .noneMatch(Pending::isDone);

        port.receive(ScriptedPort.LINK_TIMED_OUT);
        assertThat(queued).isCompletedExceptionally();
        assertThat(served.clients()).isEmpty();
        assertThat(connection.disconnect().await().reason()).isEqualTo(DisconnectReason.TIMEOUT);
        assertThat(next).isNotDone();
        host.close();
        assertThatThrownBy(next::await).hasMessageContaining("the host is closed");
        assertThat(anotherCallers).isCompleted();
    }

    @Test
    void aNameThatIsTooLongIsRefusedBeforeAPortIsOpened() {
        assertThat(HostOptions.defaults().withName("é".repeat(124)).name()).hasSize(124);
        assertThatThrownBy(() -> HostOptions.defaults().withName("é".repeat(125)))
                .hasMessageContaining("248");
    }

    @Test
    void anErrorFromABondStoreFailsTheCallAndTheNextOneIsTried() {
        AtomicBoolean broken = new AtomicBoolean(true);
        BondStore store = new BondStore() {
            @Override
            public List<Bond> bonds() {
                if (broken.getAndSet(false)) {
                    throw new NoClassDefFoundError("a database driver");
                }
                return List.of();
            }

            @Override
            public Optional<Bond> update(Address local, Address peer, UnaryOperator<Optional<Bond>> change) {
                return Optional.empty();
            }

            @Override
            public Key identityKey(Address local, Key candidate) {
                return candidate;
            }
        };
        try (BleHost host = open(
                HostOptions.defaults().withSecurity(SecurityOptions.defaults().withBondStore(store)))) {
            assertThatThrownBy(host.bonds()::await)
                    .isInstanceOf(BluetoothException.class)
                    .hasMessageContaining("a database driver");
            assertThat(host.bonds().await()).isEmpty();
        }
    }
}
