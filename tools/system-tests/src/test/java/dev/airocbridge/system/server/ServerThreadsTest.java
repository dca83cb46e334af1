package dev.airocbridge.system.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.gatt.db.StandardServices;
import dev.airocbridge.gatt.server.ServedDatabase;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.uuid.Uuid;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The server on real threads, where answers, indications and changes come from outside the stack's. */
class ServerThreadsTest {
    private static final Duration PATIENCE = Duration.ofSeconds(60);
    private static final Uuid SERVICE = Uuid.of16(0xFFF0);
    private static final Uuid VALUE = Uuid.of16(0xFFF1);

    @Test
    void otherThreadsAnswerIndicateAndChangeTheDatabase() {
        BoardOptions unpaced = BoardOptions.builder().unpaced(true).build();
        try (Emulator emulator = Emulator.realTime();
                BleHost peripheral = BleHost.open(emulator.addBoard(unpaced).port());
                BleHost central = BleHost.open(emulator.addBoard(unpaced).port())) {
            GattDatabase database = GattDatabase.of(
                    StandardServices.genericAttribute(),
                    Service.primary(SERVICE)
                            .add(Characteristic.builder(VALUE, Property.READ, Property.WRITE, Property.INDICATE)));
            Characteristic value = database.characteristic(VALUE);
            ServedDatabase served = peripheral.serve(database);
            Set<Thread> callbackThreads = ConcurrentHashMap.newKeySet();
            served.onWritten((client, written) -> callbackThreads.add(Thread.currentThread()));
            served.onReadLater(value, request -> CompletableFuture.supplyAsync(value::value));
            served.onWriteLater(
                    value,
                    (request, bytes) -> CompletableFuture.runAsync(
                            () -> database.add(Service.primary(Uuid.of16(0xFF00 + bytes[0])))));
            peripheral.advertise(Advertising.of("Threads")).await(PATIENCE);
            GattClient client =
                    central.connect(peripheral.address()).await(PATIENCE).client();
            RemoteCharacteristic remote = client.discover(SERVICE, VALUE).await(PATIENCE);
            List<Integer> heard = new CopyOnWriteArrayList<>();
            client.subscribe(remote, indicated -> heard.add(indicated.u8(0))).await(PATIENCE);

            IntStream.range(0, 20)
                    .mapToObj(i -> served.indicate(value, new byte[] {(byte) i}))
                    .toList()
                    .forEach(confirmed -> confirmed.await(PATIENCE));
            for (byte i = 0; i < 5; i++) {
                client.write(remote, new byte[] {i}).await(PATIENCE);
                assertThat(client.read(remote).await(PATIENCE)).containsExactly(i);
            }

            assertThat(heard).isEqualTo(IntStream.range(0, 20).boxed().toList());
            assertThat(client.rediscover().await(PATIENCE).services()).hasSize(7);
            assertThat(callbackThreads).hasSize(1);
        }
    }
}
