package dev.airocbridge.cli.gatt;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.cli.common.Choice;
import dev.airocbridge.cli.common.GattText;
import dev.airocbridge.cli.common.Json;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.client.RemoteDatabase;
import dev.airocbridge.gatt.client.RemoteService;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.host.Connection;
import dev.airocbridge.uuid.Uuid;
import dev.airocbridge.uuid.UuidNames;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;

/** A peer's database with the values that were read from it, as text or as JSON. */
public final class DatabaseDump {
    /**
     * How many reads are in flight: enough to keep every bearer busy, and few enough that none waits out its deadline
     * in the queue.
     */
    private static final int READS_AT_ONCE = 8;

    private final Connection connection;
    private final RemoteDatabase database;
    private final int bearers;
    private final Map<Integer, byte[]> values = new HashMap<>();
    private final Map<Integer, GattStatus> refusals = new HashMap<>();

    public DatabaseDump(Connection connection, RemoteDatabase database) {
        this.connection = connection;
        this.database = database;
        this.bearers = connection.bearers().size();
    }

    public ObjectNode toJson() {
        ObjectNode document = Json.object()
                .put("peer", connection.peerIdentity().toString())
                .put("mtu", connection.mtu())
                .put("bearers", bearers)
                .put("security", connection.securityLevel().toString())
                .put("hash", database.hash());
        ArrayNode services = document.putArray("services");
        database.services().forEach(service -> describe(service, services.addObject()));
        return document;
    }

    /** Prints the database as text. {@code show} formats a value, given its attribute's type. */
    public void print(PrintWriter out, BiFunction<Uuid, byte[], String> show) {
        out.println(connection.peerIdentity() + ", MTU " + connection.mtu() + ", " + connection.securityLevel());
        database.services().forEach(service -> printService(service, out, show));
    }

    /**
     * Reads every readable characteristic and every descriptor. A value that the peer refuses is noted in its place.
     */
    public void readValues() {
        GattClient client = connection.client();
        List<Integer> handles = new ArrayList<>();
        for (RemoteCharacteristic characteristic : database.characteristics()) {
            if (characteristic.has(Property.READ)) {
                handles.add(characteristic.valueHandle());
            }
            characteristic.descriptors().forEach(descriptor -> handles.add(descriptor.handle()));
        }
        for (int from = 0; from < handles.size(); from += READS_AT_ONCE) {
            Map<Integer, Pending<byte[]>> reads = new LinkedHashMap<>();
            handles.subList(from, Math.min(handles.size(), from + READS_AT_ONCE))
                    .forEach(handle -> reads.put(handle, client.read(handle)));
            reads.forEach(this::collect);
        }
    }

    private void collect(int handle, Pending<byte[]> read) {
        try {
            values.put(handle, read.await());
        } catch (GattException e) {
            if (!e.status().isAttError() && !e.status().equals(GattStatus.BAD_RESPONSE)) {
                throw e;
            }
            refusals.put(handle, e.status());
        }
    }

    private void printService(RemoteService service, PrintWriter out, BiFunction<Uuid, byte[], String> show) {
        out.printf(
                "%n%s  %s %s%n",
                service.range(),
                service.primary() ? "service" : "secondary service",
                UuidNames.describe(service.uuid()));
        service.includes()
                .forEach(include -> out.printf(
                        "  %s  includes %s at %s%n",
                        GattText.hex16(include.handle()), UuidNames.describe(include.uuid()), include.range()));
        for (RemoteCharacteristic characteristic : service.characteristics()) {
            int handle = characteristic.valueHandle();
            out.printf(
                    "  %s  %s  %s%n",
                    GattText.hex16(handle), UuidNames.describe(characteristic.uuid()), properties(characteristic));
            outcome(handle, value -> show.apply(characteristic.uuid(), value))
                    .ifPresent(text -> out.println("          = " + text));
            characteristic
                    .descriptors()
                    .forEach(descriptor -> out.printf(
                            "    %s  %s%s%n",
                            GattText.hex16(descriptor.handle()),
                            UuidNames.describe(descriptor.uuid()),
                            outcome(descriptor.handle(), value -> show.apply(descriptor.uuid(), value))
                                    .map(text -> " = " + text)
                                    .orElse("")));
        }
    }

    private Optional<String> outcome(int handle, Function<byte[], String> show) {
        return Optional.ofNullable(values.get(handle))
                .map(show)
                .or(() -> Optional.ofNullable(refusals.get(handle)).map(status -> "not read: " + status));
    }

    private static List<String> properties(RemoteCharacteristic characteristic) {
        return characteristic.properties().stream().map(Choice::name).toList();
    }

    private void describe(RemoteService service, ObjectNode node) {
        describe(service.range().start(), service.uuid(), node)
                .put("end_handle", service.range().end())
                .put("primary", service.primary());
        ArrayNode includes = node.putArray("includes");
        service.includes()
                .forEach(include -> describe(include.handle(), include.uuid(), includes.addObject())
                        .put("start_handle", include.range().start())
                        .put("end_handle", include.range().end()));
        ArrayNode characteristics = node.putArray("characteristics");
        for (RemoteCharacteristic characteristic : service.characteristics()) {
            ObjectNode entry = describe(
                            characteristic.valueHandle(), characteristic.uuid(), characteristics.addObject())
                    .put("declaration_handle", characteristic.handle());
            properties(characteristic).forEach(entry.putArray("properties")::add);
            ArrayNode descriptors = entry.putArray("descriptors");
            characteristic.descriptors().forEach(each -> describe(each.handle(), each.uuid(), descriptors.addObject()));
        }
    }

    private ObjectNode describe(int handle, Uuid uuid, ObjectNode node) {
        node.put("handle", handle).put("uuid", uuid.toString());
        UuidNames.of(uuid).ifPresent(name -> node.put("name", name));
        Optional.ofNullable(values.get(handle)).ifPresent(value -> node.put("value", GattText.hex(value)));
        Optional.ofNullable(refusals.get(handle)).ifPresent(status -> node.put("error", status.code()));
        return node;
    }
}
