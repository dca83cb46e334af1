package dev.airocbridge.gatt.client.internal;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.gatt.client.HandleRange;
import dev.airocbridge.gatt.client.IncludeDeclaration;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.client.RemoteDatabase;
import dev.airocbridge.gatt.client.RemoteDescriptor;
import dev.airocbridge.gatt.client.RemoteService;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.uuid.Uuid;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** The stored form of a peer's database. Reading throws {@link IllegalArgumentException} for anything amiss. */
final class CacheJson {
    private static final int VERSION = 1;
    private static final ObjectMapper JSON = new ObjectMapper();

    private CacheJson() {}

    static byte[] write(RemoteDatabase database) throws IOException {
        ObjectNode root = JSON.createObjectNode().put("version", VERSION).put("hash", database.hash());
        ArrayNode services = root.putArray("services");
        for (RemoteService service : database.services()) {
            ObjectNode node = add(services, service.range().start(), service.uuid())
                    .put("end", service.range().end())
                    .put("primary", service.primary());
            ArrayNode includes = node.putArray("includes");
            service.includes()
                    .forEach(each -> add(includes, each.handle(), each.uuid())
                            .put("start", each.range().start())
                            .put("end", each.range().end()));
            ArrayNode characteristics = node.putArray("characteristics");
            for (RemoteCharacteristic characteristic : service.characteristics()) {
                ArrayNode descriptors = add(characteristics, characteristic.handle(), characteristic.uuid())
                        .put("value_handle", characteristic.valueHandle())
                        .put("properties", Property.toBits(characteristic.properties()))
                        .putArray("descriptors");
                characteristic.descriptors().forEach(each -> add(descriptors, each.handle(), each.uuid()));
            }
        }
        return JSON.writeValueAsBytes(root);
    }

    private static ObjectNode add(ArrayNode list, int handle, Uuid uuid) {
        return list.addObject().put("handle", handle).put("uuid", uuid.toString());
    }

    static RemoteDatabase read(byte[] contents) throws IOException {
        JsonNode root;
        try {
            root = JSON.readTree(contents);
        } catch (JsonProcessingException e) {
            throw new IllegalArgumentException("it is not JSON", e);
        }
        int version = number(root, "version", 0, Integer.MAX_VALUE);
        Require.that(version == VERSION, "it has version " + version + ", and this release reads " + VERSION);
        Require.that(root.path("hash").isTextual(), "hash is missing");
        return new RemoteDatabase(root.path("hash").asText(), list(root, "services", CacheJson::service));
    }

    private static RemoteService service(JsonNode node) {
        Uuid uuid = uuid(node);
        HandleRange range = range(node, "handle");
        Require.that(node.path("primary").isBoolean(), "primary is not true or false");
        return new RemoteService(
                uuid,
                node.path("primary").asBoolean(),
                range,
                list(node, "includes", each -> new IncludeDeclaration(handle(each), uuid(each), range(each, "start"))),
                list(node, "characteristics", each -> characteristic(uuid, range, each)));
    }

    private static RemoteCharacteristic characteristic(Uuid service, HandleRange range, JsonNode node) {
        int handle = number(node, "handle", range.start(), range.end());
        return new RemoteCharacteristic(
                service,
                uuid(node),
                handle,
                number(node, "value_handle", handle + 1, HandleRange.ALL.end()),
                Property.fromBits(number(node, "properties", 0, 0xFF)),
                list(node, "descriptors", each -> new RemoteDescriptor(handle(each), uuid(each))));
    }

    private static <T> List<T> list(JsonNode node, String name, Function<JsonNode, T> reader) {
        Require.that(node.path(name).isArray(), name + " is not a list");
        List<T> items = new ArrayList<>();
        node.path(name).forEach(each -> items.add(reader.apply(each)));
        return items;
    }

    private static HandleRange range(JsonNode node, String start) {
        return new HandleRange(number(node, start, 1, 0xFFFF), number(node, "end", 1, 0xFFFF));
    }

    private static int handle(JsonNode node) {
        return number(node, "handle", 1, 0xFFFF);
    }

    private static Uuid uuid(JsonNode node) {
        return Uuid.parse(node.path("uuid").asText());
    }

    private static int number(JsonNode node, String name, int least, int most) {
        Require.that(node.path(name).isInt(), name + " is not a number");
        return Require.inRange(name, node.path(name).intValue(), least, most);
    }
}
