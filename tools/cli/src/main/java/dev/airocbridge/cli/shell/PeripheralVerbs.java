package dev.airocbridge.cli.shell;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.cli.common.GattText;
import dev.airocbridge.cli.common.Json;
import dev.airocbridge.cli.gatt.DatabaseListing;
import dev.airocbridge.cli.gatt.DbCommand;
import dev.airocbridge.cli.gatt.ImportMixin;
import dev.airocbridge.cli.gatt.Peripheral;
import dev.airocbridge.gap.Role;
import dev.airocbridge.gatt.db.Attribute;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.server.GattServer;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.DeadlineException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** The commands that serve a database, advertise, and wait for a central to act. */
final class PeripheralVerbs {
    static final List<String> STATES = List.of("connected", "subscribed", "disconnected");

    private static final Duration POLL = Duration.ofMillis(10);

    private final Session session;
    private final ImportMixin importing;

    PeripheralVerbs(Session session, ImportMixin importing) {
        this.session = session;
        this.importing = importing;
    }

    List<Verb> all() {
        return List.of(
                new Verb("serve", "FILE", "", "Serve a .cybt, a C table or a compiled table", this::serve),
                new AdvertiseVerb(session).verb(),
                new Verb("set", "ATTR HEX", "", "Store a served value, and send it to subscribers", this::set),
                new Verb("db", "", "", "List the served attributes and their values", words -> this::list),
                new Verb(
                        "wait",
                        "STATE [ATTR]",
                        "[--timeout S]",
                        "Until connected, subscribed ATTR, or disconnected",
                        this::await));
    }

    static GattDatabase served(Session session) {
        return session.served().orElseThrow(() -> new BluetoothException("nothing is served. Use 'serve FILE' first."));
    }

    private Supplier<Outcome> serve(Words words) {
        Path file = words.path("FILE");
        return () -> {
            GattDatabase database = importing.read(file, session.job).database();
            session.serve(database);
            int count = database.attributes().size();
            return Outcome.of(
                    Json.object().put("attributes", count),
                    "serving " + count + " attributes"
                            + (session.host.isAdvertising() ? "" : "; 'advertise' lets centrals connect"));
        };
    }

    private Outcome list() {
        GattDatabase database = served(session);
        return Outcome.of(
                Json.object().set("database", DbCommand.toJson(database)),
                out -> DatabaseListing.lines(database).forEach(out::println));
    }

    private Supplier<Outcome> set(Words words) {
        AttributeName name = AttributeName.take(words, session.servedAttributes());
        byte[] value = words.value();
        return () -> {
            GattDatabase database = served(session);
            Attribute attribute = Peripheral.settable(database, name.handleIn(database), "", "'db'");
            attribute.setValue(value);
            List<String> failures = new ArrayList<>();
            List<Link> subscribers = subscribers(database, attribute.handle());
            for (Link link : subscribers) {
                try {
                    send(link, Objects.requireNonNull(database.characteristicAt(attribute.handle())), value);
                } catch (BluetoothException e) { // the other subscribers still get theirs
                    failures.add(link.name() + " (" + e.getMessage() + ")");
                }
            }
            int sent = subscribers.size() - failures.size();
            ObjectNode json = Json.object().put("handle", attribute.handle()).put("sent", sent);
            return failures.isEmpty()
                    ? Outcome.of(
                            json,
                            "set " + StandardValues.label(attribute.handle(), attribute.type()) + ", and sent it to "
                                    + sent + (sent == 1 ? " subscriber" : " subscribers"))
                    : Outcome.failed(json, "the value is stored, but did not reach " + String.join(", ", failures));
        };
    }

    private List<Link> subscribers(GattDatabase database, int handle) {
        Characteristic characteristic = database.characteristicAt(handle);
        return session.links.open().stream()
                .filter(link -> characteristic != null
                        && characteristic.valueHandle() == handle
                        && link.connection.server().subscription(characteristic).isActive())
                .toList();
    }

    /** Notifies or indicates one subscriber. Waits for room in the queue, or for an indication's confirmation. */
    private void send(Link link, Characteristic characteristic, byte[] whole) {
        GattServer client = link.connection.server();
        byte[] value = Peripheral.cut(whole, link.connection.mtu());
        if (value.length < whole.length) {
            session.job.warn(link.name() + " gets only the first " + value.length + " bytes, since its MTU is "
                    + link.connection.mtu());
        }
        if (client.subscription(characteristic).notifications() && characteristic.has(Property.NOTIFY)) {
            ValueSender sender = client.notifications(characteristic);
            sender.send(value, session.timeout()).check();
            link.sending(sender);
        } else {
            client.indicate(characteristic, value).await(session.timeout());
        }
    }

    private Supplier<Outcome> await(Words words) {
        Duration timeout = session.timeout(words);
        String state = words.next("STATE").toLowerCase(Locale.ROOT);
        Words.check(
                STATES.contains(state), "STATE is one of " + String.join(", ", STATES) + "; not " + Words.quote(state));
        if (state.equals("connected")) {
            return () -> until(
                    timeout,
                    "no central connected",
                    () -> session.links.open().stream().anyMatch(link -> link.connection.role() == Role.PERIPHERAL));
        } else if (state.equals("disconnected")) {
            return () -> {
                Link link = session.links.latest();
                return until(timeout, link.name() + " did not disconnect", () -> !link.connection.isOpen());
            };
        }
        AttributeName name = AttributeName.take(words, session.servedAttributes());
        return () -> {
            GattDatabase database = served(session);
            int handle = name.handleIn(database);
            return until(
                    timeout,
                    "nobody subscribed to " + GattText.hex16(handle),
                    () -> !subscribers(database, handle).isEmpty());
        };
    }

    private Outcome until(Duration timeout, String otherwise, BooleanSupplier reached) {
        long deadline = System.nanoTime() + timeout.toNanos();
        while (!reached.getAsBoolean()) {
            if (System.nanoTime() - deadline >= 0) {
                throw new DeadlineException(otherwise + ClientVerbs.within(timeout));
            }
            session.sleep(POLL);
        }
        return Outcome.silent();
    }
}
