package dev.airocbridge.cli.gatt;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.cli.common.Choice;
import dev.airocbridge.cli.common.Exit;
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
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code airoc gatt dump}. */
@Command(
        name = "dump",
        description = "List the peer's services, characteristics and descriptors, with the values that can be read.",
        footer = {
            "%nA characteristic is listed under the handle of its value.",
            "%nExamples:",
            "  airoc gatt dump --port /dev/ttyUSB0 --peer Thermometer",
            "  airoc gatt dump --port COM5 --peer C4:7E:10:52:9B:03/random --security encrypted --eatt 3 --json"
        })
final class GattDump extends GattJob {
    /** Enough to keep every bearer busy, and few enough that none waits out its deadline in the queue. */
    private static final int READS_AT_ONCE = 8;

    @Option(names = "--no-values", description = "Read nothing: on some devices a read has effects.")
    private boolean noValues;

    private final Map<Integer, byte[]> values = new HashMap<>();
    private final Map<Integer, GattStatus> refusals = new HashMap<>();

    @Override
    void checkInput() {}

    @Override
    int use(Connection connection) {
        RemoteDatabase database = discover(connection);
        ObjectNode document = Json.object()
                .put("peer", connection.peerIdentity().toString())
                .put("mtu", connection.mtu())
                .put("bearers", connection.bearers().size())
                .put("security", connection.securityLevel().toString())
                .put("hash", database.hash());
        try {
            if (!noValues) {
                readValues(connection.client(), database);
            }
        } finally { // what was learnt is worth having even if the peer then hangs up
            if (json) {
                ArrayNode services = document.putArray("services");
                database.services().forEach(service -> describe(service, services.addObject()));
                print(document);
            } else {
                out().println(connection.peerIdentity() + ", MTU " + connection.mtu() + ", "
                        + connection.securityLevel());
                database.services().forEach(this::printService);
            }
        }
        return Exit.OK;
    }

    private void readValues(GattClient client, RemoteDatabase database) {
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

    private void printService(RemoteService service) {
        out().printf(
                        "%n%s  %s %s%n",
                        service.range(),
                        service.primary() ? "service" : "secondary service",
                        UuidNames.describe(service.uuid()));
        service.includes()
                .forEach(include -> out().printf(
                                "  %s  includes %s at %s%n",
                                GattText.hex16(include.handle()), UuidNames.describe(include.uuid()), include.range()));
        for (RemoteCharacteristic characteristic : service.characteristics()) {
            int handle = characteristic.valueHandle();
            out().printf(
                            "  %s  %s  %s%n",
                            GattText.hex16(handle),
                            UuidNames.describe(characteristic.uuid()),
                            properties(characteristic));
            outcome(handle).ifPresent(text -> out().println("          = " + text));
            characteristic
                    .descriptors()
                    .forEach(descriptor -> out().printf(
                                    "    %s  %s%s%n",
                                    GattText.hex16(descriptor.handle()),
                                    UuidNames.describe(descriptor.uuid()),
                                    outcome(descriptor.handle())
                                            .map(text -> " = " + text)
                                            .orElse("")));
        }
    }

    private Optional<String> outcome(int handle) {
        return Optional.ofNullable(values.get(handle))
                .map(GattText::show)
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
