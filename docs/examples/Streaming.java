import dev.airocbridge.att.Claim;
import dev.airocbridge.att.SendResult;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.HostOptions;
import dev.airocbridge.uuid.Uuid;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Streams notifications between two emulated boards, in the two ways that library.md shows. */
public class Streaming {
    public static void main(String[] args) {
        Uuid uuid = Uuid.of16(0xFFF1);
        var database = GattDatabase.of(Service.primary(uuid).add(Characteristic.builder(uuid, Property.NOTIFY)));
        HostOptions smallQueue = HostOptions.defaults().withQueueBytes(4096);
        try (Emulator emulator = Emulator.on(VirtualClock.create());
                BleHost central = BleHost.open(emulator.addBoard().port());
                BleHost peripheral =
                        BleHost.open(ControllerOptions.of(emulator.addBoard().port()), smallQueue)) {
            peripheral.serve(database);
            peripheral.advertise(Advertising.of("Counter")).await();
            var client = central.connect(peripheral.address()).await().client();
            List<Integer> received = new ArrayList<>();
            client.subscribe(client.discover(uuid, uuid).await(), value -> received.add(value.i32(0)))
                    .await();
            ValueSender sender = peripheral.accept().await().server().notifications(database.characteristic(uuid));

            count(sender, 1000);
            client.rediscover().await(); // its answers come after the last value
            System.out.println("received in order: "
                    + received.equals(IntStream.range(0, 1000).boxed().toList()));

            received.clear();
            int accepted = 0;
            while (offer(sender, new byte[4])) {
                accepted++;
            }
            System.out.println("congested: " + sender.isCongested());
            sender.flush().await();
            client.rediscover().await();
            System.out.println("accepted " + accepted + ", received " + received.size());
        }
    }

    static void count(ValueSender sender, int values) {
        Claim claim = Claim.create();
        for (int n = 0; n < values; n++) {
            sender.claim(4, claim, Duration.ofSeconds(5)).check();
            claim.put32(0, n).commit();
        }
        sender.flush().await();
    }

    static boolean offer(ValueSender sender, byte[] sample) {
        SendResult result = sender.trySend(sample);
        if (result == SendResult.CONGESTED) {
            return false; // keep the sample, and offer it again when onCongestion hears false
        }
        result.check();
        return true;
    }
}
