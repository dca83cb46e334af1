package dev.airocbridge.bench.protocol;

import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.host.Connection;
import dev.airocbridge.uuid.Uuid;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToLongFunction;

/** The service that shows a link's settings to the Simplicity Connect app, which sizes its own values by them. */
final class SilabsInformation {
    private static final Uuid SERVICE = Uuid.parse("BA1E0E9F-4D81-BAE3-F748-3AD55DA38B46");
    private static final long INTERVAL_STEP_NANOS = 1_250_000;
    private static final long TIMEOUT_STEP_MS = 10;

    private static final List<Field> FIELDS = List.of(
            new Field("00A82B93-0FEB-2739-72BE-ABDA1F5993D0", 1, link -> switch (link.phy()
                    .tx()) {
                case LE_1M -> 1;
                case LE_2M -> 2;
                case LE_CODED -> 4;
            }),
            new Field(
                    "0A32F5A6-0A6C-4954-F413-A698FAF2C664",
                    4,
                    link -> link.timing().interval().toNanos() / INTERVAL_STEP_NANOS),
            new Field(
                    "FF629B92-332B-E7F7-975F-0E535872DDAE",
                    4,
                    link -> link.timing().latency()),
            new Field(
                    "67E2C4F2-2F50-914C-A611-ADB3727B056D",
                    4,
                    link -> link.timing().supervisionTimeout().toMillis() / TIMEOUT_STEP_MS),
            new Field(
                    "30CC364A-0739-268C-4926-36F112631E0C",
                    1,
                    link -> link.dataLength().txOctets()),
            new Field("3816DF2F-D974-D915-D26E-78300F25E86E", 1, link -> Math.min(link.mtu(), Silabs.MAX_MTU)));

    private record Field(Uuid uuid, int length, ToLongFunction<Connection> reading) {
        Field(String uuid, int length, ToLongFunction<Connection> reading) {
            this(Uuid.parse(uuid), length, reading);
        }

        byte[] of(Connection link) {
            byte[] value = new byte[Long.BYTES];
            Bytes.put64(value, 0, reading.applyAsLong(link));
            return Arrays.copyOf(value, length);
        }
    }

    private SilabsInformation() {}

    static Service.Builder service() {
        Service.Builder service = Service.primary(SERVICE);
        FIELDS.forEach(field -> service.add(Characteristic.builder(field.uuid, Property.READ, Property.NOTIFY)));
        return service;
    }

    /** Answers reads with what is in force. */
    static void serve(End end) {
        FIELDS.forEach(field -> end.served().onRead(end.local(field.uuid), request -> field.of(end.connection())));
    }

    /** Notifies the settings, now and whenever they change. */
    static void follow(End end) {
        Connection link = end.connection();
        Runnable publish = () -> FIELDS.forEach(field -> end.served().notify(end.local(field.uuid), field.of(link)));
        link.onPhyChange(phy -> publish.run());
        link.onTimingChange(timing -> publish.run());
        link.onDataLengthChange(length -> publish.run());
        publish.run();
    }
}
