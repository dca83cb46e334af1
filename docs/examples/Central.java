import static java.nio.charset.StandardCharsets.UTF_8;

import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.uuid.Uuid;
import java.time.Duration;

public class Central {
    public static void main(String[] args) {
        try (var host = BleHost.open(Port.of(args[0]))) {
            var found = host.find(ScanOptions.defaults().matchingName("Echo"), Duration.ofSeconds(30));
            var client = host.connect(found.await().address()).await().client();
            var echo = client.discover(Uuid.of16(0xFFF0), Uuid.of16(0xFFF1)).await();
            System.out.println("read: " + new String(client.read(echo).await(), UTF_8));

            Pending<byte[]> reply = host.newPending();
            client.subscribe(echo, value -> reply.complete(value.toByteArray())).await();
            client.write(echo, "ping".getBytes(UTF_8)).await();
            System.out.println("notified: " + new String(reply.await(Duration.ofSeconds(30)), UTF_8));
        }
    }
}
