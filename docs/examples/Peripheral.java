import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.gatt.db.StandardServices;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.uuid.Uuid;

public class Peripheral {
    public static void main(String[] args) {
        var text = Characteristic.builder(Uuid.of16(0xFFF1), Property.READ, Property.WRITE, Property.NOTIFY);
        var service = Service.primary(Uuid.of16(0xFFF0)).add(text.value("hello"));
        var db = GattDatabase.of(StandardServices.genericAccess("Echo"), StandardServices.genericAttribute(), service);
        var echo = db.characteristic(Uuid.of16(0xFFF1));
        try (var host = BleHost.open(Port.of(args[0]))) {
            host.serve(db).onWrite(echo, (client, value) -> client.notify(echo, value.toByteArray()));
            host.advertise(Advertising.of("Echo", Uuid.of16(0xFFF0))).await();
            host.closed().await();
        }
    }
}
