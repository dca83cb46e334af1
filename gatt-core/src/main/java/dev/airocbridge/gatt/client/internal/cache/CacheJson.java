package dev.airocbridge.gatt.client.internal.cache;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonProcessingException;
import dev.airocbridge.gatt.client.HandleRange;
import dev.airocbridge.gatt.client.IncludeDeclaration;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.client.RemoteDatabase;
import dev.airocbridge.gatt.client.RemoteDescriptor;
import dev.airocbridge.gatt.client.RemoteService;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.store.JsonFields;
import dev.airocbridge.store.JsonTree;
import dev.airocbridge.uuid.Uuid;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;

/** The stored form of a peer's database. Reading throws {@link IllegalArgumentException} for anything amiss. */
final class CacheJson {
    private static final int VERSION = 1;
    private static final JsonFactory JSON = new JsonFactory();

    private CacheJson() {}

    /** Writes the fields of one element of a list. */
    private interface Fields<T> {
        void write(JsonGenerator out, T element) throws IOException;
    }

    static byte[] write(RemoteDatabase database) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (JsonGenerator out = JSON.createGenerator(bytes)) {
            out.writeStartObject();
            out.writeNumberField("version", VERSION);
            out.writeStringField("hash", database.hash());
            writeList(out, "services", database.services(), CacheJson::writeService);
            out.writeEndObject();
        }
        return bytes.toByteArray();
    }

    private static void writeService(JsonGenerator out, RemoteService service) throws IOException {
        writeAttribute(out, service.range().start(), service.uuid());
        out.writeNumberField("end", service.range().end());
        out.writeBooleanField("primary", service.primary());
        writeList(out, "includes", service.includes(), CacheJson::writeInclude);
        writeList(out, "characteristics", service.characteristics(), CacheJson::writeCharacteristic);
    }

    private static void writeInclude(JsonGenerator out, IncludeDeclaration include) throws IOException {
        writeAttribute(out, include.handle(), include.uuid());
        out.writeNumberField("start", include.range().start());
        out.writeNumberField("end", include.range().end());
    }

    private static void writeCharacteristic(JsonGenerator out, RemoteCharacteristic characteristic) throws IOException {
        writeAttribute(out, characteristic.handle(), characteristic.uuid());
        out.writeNumberField("value_handle", characteristic.valueHandle());
        out.writeNumberField("properties", Property.toBits(characteristic.properties()));
        writeList(
                out,
                "descriptors",
                characteristic.descriptors(),
                (to, each) -> writeAttribute(to, each.handle(), each.uuid()));
    }

    private static void writeAttribute(JsonGenerator out, int handle, Uuid uuid) throws IOException {
        out.writeNumberField("handle", handle);
        out.writeStringField("uuid", uuid.toString());
    }

    private static <T> void writeList(JsonGenerator out, String name, List<T> elements, Fields<T> fields)
            throws IOException {
        out.writeArrayFieldStart(name);
        for (T element : elements) {
            out.writeStartObject();
            fields.write(out, element);
            out.writeEndObject();
        }
        out.writeEndArray();
    }

    static RemoteDatabase read(byte[] contents) throws IOException {
        Object root;
        try {
            root = JsonTree.parse(JSON, contents).orElseThrow(() -> new IllegalArgumentException("it is empty"));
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
