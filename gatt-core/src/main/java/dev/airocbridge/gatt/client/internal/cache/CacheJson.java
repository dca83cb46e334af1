package dev.airocbridge.gatt.client.internal.cache;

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
import dev.airocbridge.store.JsonFields;
import dev.airocbridge.uuid.Uuid;
import java.io.IOException;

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
        return JsonFields.read(root, "$", in -> {
            in.version(VERSION);
            return new RemoteDatabase(in.text("hash"), in.list("services", CacheJson::service));
        });
    }

    private static RemoteService service(JsonFields in) {
        Uuid uuid = uuid(in);
        HandleRange range = range(in, "handle");
        return new RemoteService(
                uuid,
                in.flag("primary"),
                range,
                in.list(
                        "includes",
                        each -> new IncludeDeclaration(handle(each, "handle"), uuid(each), range(each, "start"))),
                in.list("characteristics", each -> characteristic(uuid, range, each)));
    }

    private static RemoteCharacteristic characteristic(Uuid service, HandleRange range, JsonFields in) {
        int handle = (int) in.number("handle", range.start(), range.end());
        return new RemoteCharacteristic(
                service,
                uuid(in),
                handle,
                (int) in.number("value_handle", handle + 1L, HandleRange.ALL.end()),
                Property.fromBits((int) in.number("properties", 0, 0xFF)),
                in.list("descriptors", each -> new RemoteDescriptor(handle(each, "handle"), uuid(each))));
    }

    private static HandleRange range(JsonFields in, String start) {
        return new HandleRange(handle(in, start), handle(in, "end"));
    }

    private static int handle(JsonFields in, String name) {
        return (int) in.number(name, HandleRange.ALL.start(), HandleRange.ALL.end());
    }

    private static Uuid uuid(JsonFields in) {
        return Uuid.parse(in.text("uuid"));
    }
}
