package dev.airocbridge.cli.shell;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.att.GattException;
import dev.airocbridge.att.Value;
import dev.airocbridge.cli.common.GattText;
import dev.airocbridge.cli.common.Json;
import dev.airocbridge.cli.gatt.DatabaseDump;
import dev.airocbridge.cli.gatt.GattJob;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.client.RemoteSubscription;
import dev.airocbridge.gatt.db.Attribute;
import dev.airocbridge.gatt.db.ClientConfiguration;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.GattUuids;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.uuid.Uuid;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The commands that use the peer's database, and {@code expect}. */
final class ClientVerbs {
    private static final int WRITE_HEADER = 3;

    private final Session session;

    ClientVerbs(Session session) {
        this.session = session;
    }

    List<Verb> all() {
        return List.of(
                new Verb("dump", "", "[--no-values]", "List the peer's attributes and their values", this::dump),
                new Verb("read", "ATTR", "", "Read a value", this::read),
                new Verb(
                        "write",
                        "ATTR HEX",
                        "",
                        "Write a value, and wait for the answer",
                        words -> write(words, false)),
                new Verb(
                        "command",
                        "ATTR HEX",
                        "",
                        "Send a Write Command, which gets no answer",
                        words -> write(words, true)),
                new Verb("subscribe", "ATTR", "[--indicate]", "Show its values as they come", this::subscribe),
                new Verb("unsubscribe", "ATTR", "", "End a subscription", this::unsubscribe),
                new Verb(
                        "expect",
                        "ATTR [HEX]",
                        "[--timeout S]",
                        "Take its next value; fail if it differs or is late",
                        this::expect));
    }

    private static AttributeName remote(Words words) {
        AttributeName name = AttributeName.take(words, List.of());
        Words.check(!name.local(), "this command acts on the peer; 'db' and 'set' act on our own database");
        return name;
    }

    /** Runs on the chosen link, and adds advice to a refusal. */
    private Supplier<Outcome> onLink(Function<Link, Outcome> action) {
        return () -> {
            Link link = session.links.current();
            try {
                return action.apply(link);
            } catch (GattException e) {
                throw GattJob.withAdvice(e, link.connection);
            }
        };
    }

    private Supplier<Outcome> dump(Words words) {
        boolean values = !words.flag("--no-values");
        return onLink(link -> {
            DatabaseDump dump = new DatabaseDump(link.connection, link.database());
            String error = null;
            try {
                if (values) {
                    dump.readValues();
                }
            } catch (GattException e) { // what was learnt is worth having even if the peer then hangs up
                error = e.getMessage();
            }
            return new Outcome(dump.toJson(), out -> dump.print(out, StandardValues::show), error);
        });
    }

    private Supplier<Outcome> read(Words words) {
        AttributeName name = remote(words);
        return onLink(link -> {
            int handle = name.handleIn(link::database);
            GattClient client = link.client();
            byte[] value = link.characteristicAt(handle)
                    .map(client::read)
                    .orElseGet(() -> client.read(handle))
                    .await();
            return Outcome.of(json(handle, value), StandardValues.line(handle, link.typeAt(handle), value));
        });
    }

    private static ObjectNode json(int handle, byte[] value) {
        return Json.object().put("handle", handle).put("value", GattText.hex(value));
    }

    private Supplier<Outcome> write(Words words, boolean command) {
        AttributeName name = remote(words);
        byte[] value = words.value();
        return onLink(link -> {
            int handle = name.handleIn(link::database);
            GattClient client = link.client();
            int room = link.connection.mtu() - WRITE_HEADER;
            if (command && value.length > room) {
                throw new BluetoothException(
                        "a Write Command holds " + room + " bytes at this MTU, not " + value.length);
            }
            link.characteristicAt(handle)
                    .map(known -> command ? client.writeCommand(known, value) : client.write(known, value))
                    .orElseGet(() -> command ? client.writeCommand(handle, value) : client.write(handle, value))
                    .await();
            return Outcome.of(
                    Json.object().put("handle", handle).put("length", value.length),
                    (command ? "sent " : "wrote ")
                            + value.length
                            + (value.length == 1 ? " byte to " : " bytes to ")
                            + StandardValues.label(handle, link.typeAt(handle)));
        });
    }

    private Supplier<Outcome> subscribe(Words words) {
        boolean indicate = words.flag("--indicate");
        AttributeName name = remote(words);
        return onLink(link -> {
            RemoteCharacteristic target = name.characteristicIn(link.database());
            List<RemoteSubscription> earlier = subscriptionsTo(target, link);
            Consumer<Value> shownBySession = value -> {};
            link.subscriptions.add((indicate
                            ? link.client().subscribe(target, ClientConfiguration.INDICATION, shownBySession)
                            : link.client().subscribe(target, shownBySession))
                    .await());
            end(earlier, link);
            return done("subscribed to ", target);
        });
    }

    private Supplier<Outcome> unsubscribe(Words words) {
        AttributeName name = remote(words);
        return onLink(link -> {
            RemoteCharacteristic target = name.characteristicIn(link.database());
            List<RemoteSubscription> active = subscriptionsTo(target, link);
            if (active.isEmpty()) { // a bonded peer remembers the subscription of an earlier link
                int configuration = target.descriptor(GattUuids.CLIENT_CONFIGURATION)
                        .orElseThrow(() -> new BluetoothException(
                                "nothing is subscribed to " + GattText.hex16(target.valueHandle())))
                        .handle();
                link.client().write(configuration, new byte[2]).await();
            }
            end(active, link);
            return done("unsubscribed from ", target);
        });
    }

    private static List<RemoteSubscription> subscriptionsTo(RemoteCharacteristic target, Link link) {
        return link.subscriptions.stream()
                .filter(each -> each.characteristic().valueHandle() == target.valueHandle())
                .toList();
    }

    private static void end(List<RemoteSubscription> subscriptions, Link link) {
        link.subscriptions.removeAll(subscriptions);
        subscriptions.forEach(each -> each.unsubscribe().await());
    }

    private static Outcome done(String what, RemoteCharacteristic target) {
        return Outcome.of(
                Json.object().put("handle", target.valueHandle()),
                what + StandardValues.label(target.valueHandle(), target.uuid()));
    }

    private Supplier<Outcome> expect(Words words) {
        Duration timeout = session.timeout(words);
        AttributeName name = AttributeName.take(words, session.servedAttributes());
        Optional<byte[]> wanted = words.isEmpty() ? Optional.empty() : Optional.of(words.value());
        return () -> {
            if (isOurs(name)) {
                GattDatabase served = PeripheralVerbs.served(session);
                Attribute attribute = served.attribute(name.handleIn(served));
                return session.inbox
                        .take(Inbox.SERVED, attribute.handle(), timeout, () -> true)
                        .map(entry -> judge(entry, attribute.handle(), attribute.type(), wanted))
                        .orElseThrow(() -> new DeadlineException("nothing was written to our "
                                + StandardValues.label(attribute.handle(), attribute.type()) + within(timeout)));
            }
            Link link = session.links.latest();
            int handle = name.handleIn(link::database);
            return session.inbox
                    .take(link.number, handle, timeout, link.connection::isOpen)
                    .map(entry -> judge(entry, handle, link.typeAt(handle), wanted))
                    .orElseThrow(() -> nothingCame(link, handle, timeout));
        };
    }

    /**
     * Whether the name means an attribute of our served database. Where both databases have the attribute, it is the
     * peer's if we subscribed to it or it has sent values.
     */
    private boolean isOurs(AttributeName name) {
        boolean peerSends = session.links
                .chosen()
                .filter(link -> Stream.concat(subscribed(link), session.inbox.handles(link.number).stream())
                        .anyMatch(handle -> name.matches(handle, link.typeAt(handle))))
                .isPresent();
        return name.local()
                || (!peerSends
                        && session.servedAttributes().stream()
                                .anyMatch(each -> name.matches(each.handle(), each.type())));
    }

    private static Stream<Integer> subscribed(Link link) {
        return link.subscriptions.stream().map(each -> each.characteristic().valueHandle());
    }

    private static BluetoothException nothingCame(Link link, int handle, Duration timeout) {
        String what = "no value came from " + StandardValues.label(handle, link.typeAt(handle));
        if (!link.connection.isOpen()) {
            return new BluetoothException(what + ", and " + Links.ended(link));
        }
        boolean asked = subscribed(link).anyMatch(each -> each == handle);
        return new DeadlineException(what + within(timeout) + (asked ? "" : ". It is not subscribed to."));
    }

    static String within(Duration timeout) {
        return " within "
                + BigDecimal.valueOf(timeout.toMillis(), 3).stripTrailingZeros().toPlainString() + " s";
    }

    private static Outcome judge(Inbox.Entry entry, int handle, @Nullable Uuid type, Optional<byte[]> wanted) {
        byte[] value = entry.value();
        String label = StandardValues.label(handle, type);
        if (value == null) {
            return Outcome.failed(
                    Json.object().put("handle", handle).put("missed", entry.missed()),
                    "the next " + entry.missed() + " values of " + label
                            + " were not kept: too many waited for an 'expect'");
        } else if (wanted.isPresent() && !Arrays.equals(wanted.get(), value)) {
            return Outcome.failed(
                    json(handle, value),
                    "expected " + GattText.show(wanted.get()) + " from " + label + ", but got " + GattText.show(value));
        }
        return Outcome.of(json(handle, value), "got " + StandardValues.line(handle, type, value));
    }
}
