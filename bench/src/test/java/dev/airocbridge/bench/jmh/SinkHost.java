package dev.airocbridge.bench.jmh;

import dev.airocbridge.att.Value;
import dev.airocbridge.bench.TputService;
import dev.airocbridge.bench.TputStream;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.gatt.db.StandardServices;
import dev.airocbridge.gatt.server.ServedDatabase;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.uuid.Uuid;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;

/**
 * The hosts for hci-sink that {@code airoc stream} cannot play, on the public API alone. {@code receive SIZE PORT}
 * counts Write Commands as the sink's README asks, and {@code stream SIZE PORT...} notifies on every port at once.
 */
public final class SinkHost {
    private static final Uuid SERVICE = Uuid.parse("FFF0");
    private static final Uuid COUNTER = Uuid.parse("FFF1");

    private final int size;
    private int received; // only the stack's thread uses it

    private SinkHost(int size) {
        this.size = size;
    }

    public static void main(String[] args) {
        SinkHost program = new SinkHost(Integer.parseInt(args[1]));
        List<BleHost> hosts = Arrays.stream(args, 2, args.length)
                .map(port -> BleHost.open(Port.of(port)))
                .toList();
        if (args[0].equals("receive")) {
            program.receive(hosts.get(0));
        } else {
            hosts.forEach(host -> new Thread(() -> TputStream.run(host, program.size, line -> {})).start());
            System.out.println("ready");
        }
    }

    private void receive(BleHost host) {
        GattDatabase database = GattDatabase.of(
                StandardServices.genericAccess(TputService.NAME),
                StandardServices.genericAttribute(),
                Service.primary(SERVICE)
                        .add(Characteristic.builder(COUNTER, Property.READ, Property.WRITE_WITHOUT_RESPONSE)));
        ServedDatabase served = host.serve(database);
        served.onWrite(database.characteristic(COUNTER), (client, value) -> count(value));
        served.onRead(
                database.characteristic(COUNTER),
                request -> ByteBuffer.allocate(Integer.BYTES)
                        .order(ByteOrder.LITTLE_ENDIAN)
                        .putInt(received)
                        .array());
        host.advertise(Advertising.of(TputService.NAME)).await();
        host.closed().await();
    }

    private void count(Value value) {
        if (value.length() == size && value.i32(0) == received && value.i32(size - Integer.BYTES) == received) {
            received++;
        }
    }
}
