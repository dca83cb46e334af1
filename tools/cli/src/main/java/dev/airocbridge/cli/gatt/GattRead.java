package dev.airocbridge.cli.gatt;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.att.AttBearer;
import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.cli.common.GattText;
import dev.airocbridge.cli.common.Json;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.host.Connection;
import java.nio.charset.StandardCharsets;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code airoc gatt read}. */
@Command(
        name = "read",
        description = "Print an attribute's whole value in hex.",
        footer = {
            "%nExamples:",
            "  airoc gatt read --port /dev/ttyUSB0 --peer 20:81:9A:10:00:02 --handle 0x002A",
            "  airoc gatt read --port COM5 --peer Thermometer --uuid 'Device Name' --text",
            "  airoc gatt read --port COM5 --peer Lock --uuid 2a19 --security encrypted"
        })
final class GattRead extends GattJob {
    @Mixin
    private AttributeMixin attribute;

    @Option(names = "--offset", paramLabel = "N", description = "Start at this byte of the value.")
    private int offset;

    @Option(names = "--text", description = "Print it as UTF-8 text, with control characters escaped.")
    private boolean text;

    @Override
    void checkInput() {
        attribute.check(true);
        Require.inRange("--offset", offset, 0, AttBearer.MAX_VALUE_LENGTH);
    }

    @Override
    int use(Connection connection) {
        RemoteCharacteristic target = attribute.handle().isPresent() ? null : attribute.single(discover(connection));
        int handle = target == null ? attribute.handle().orElseThrow() : target.valueHandle();
        GattClient client = connection.client();
        // Given the characteristic, the client warns if it does not declare that it can be read.
        byte[] value = (target != null && offset == 0
                        ? client.read(target)
                        : client.read(handle, offset, AttBearer.MAX_VALUE_LENGTH))
                .await();
        if (json) {
            ObjectNode document = Json.object().put("handle", handle).put("value", GattText.hex(value));
            print(text ? document.put("text", new String(value, StandardCharsets.UTF_8)) : document);
        } else {
            out().println(text ? GattText.asText(value) : GattText.hex(value));
        }
        return Exit.OK;
    }
}
