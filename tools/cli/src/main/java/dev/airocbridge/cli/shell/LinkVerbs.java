package dev.airocbridge.cli.shell;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.att.AttBearer;
import dev.airocbridge.cli.common.Choice;
import dev.airocbridge.cli.common.GattText;
import dev.airocbridge.cli.common.Json;
import dev.airocbridge.cli.common.Seconds;
import dev.airocbridge.cli.gatt.LinkMixin;
import dev.airocbridge.cli.gatt.PhyRequest;
import dev.airocbridge.cli.peer.DeviceList;
import dev.airocbridge.cli.peer.PairingResult;
import dev.airocbridge.cli.peer.PeerConnector;
import dev.airocbridge.cli.peer.ScanPhys;
import dev.airocbridge.cli.peer.SecurityMixin;
import dev.airocbridge.gap.ConnectionParameters;
import dev.airocbridge.gap.DataLength;
import dev.airocbridge.gap.PeerText;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.host.Connection;
import dev.airocbridge.security.Bond;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;

/** The commands that find peers, and make, choose, secure and tune links. */
final class LinkVerbs {
    private static final Duration SCAN_TIME = Duration.ofSeconds(5);
    private static final Duration CONNECT_TIME = Duration.ofSeconds(10);

    private final Session session;
    private final Links links;
    private final LinkMixin options;
    private final SecurityMixin security;
    private final Path stateDir;

    LinkVerbs(Session session, LinkMixin options, SecurityMixin security, Path stateDir) {
        this.session = session;
        this.links = session.links;
        this.options = options;
        this.security = security;
        this.stateDir = stateDir;
    }

    List<Verb> all() {
        return List.of(
                new Verb("scan", "[SECONDS]", "[--passive] [--phy PHY]", "List the devices that advertise", this::scan),
                new Verb(
                        "connect",
                        "PEER",
                        "[--timeout S]",
                        "Connect to an advertised name or an address",
                        this::connect),
                new Verb("disconnect", "", "", "End the link", words -> this::disconnect),
                new Verb("pair", "[PEER]", "", "Pair, or encrypt with the stored bond", this::pair),
                new Verb("links", "", "", "List the links; * marks the one in use", words -> this::list),
                new Verb("use", "LINK", "", "Choose a link; @LINK before a command does so once", this::use),
                new Verb("interval", "[MS]", "", "Change the connection interval, or show it", this::interval),
                new Verb("phy", "[PHY]", "", "Show or change: " + String.join(", ", PhyRequest.NAMES), this::phy),
                new Verb("data-length", "[N]", "", "Show or change the bytes in a packet, 27 to 251", this::dataLength),
                new Verb("mtu", "[N]", "", "Show the MTU, or offer 23 to 517 before any request", this::mtu),
                new Verb("rssi", "", "", "Show the link's signal strength", words -> this::rssi));
    }

    private Supplier<Outcome> scan(Words words) {
        boolean active = !words.flag("--passive");
        ScanPhys phys = ScanPhys.parse(words.option("--phy").orElse(null));
        Duration time = words.isEmpty() ? SCAN_TIME : Words.seconds("SECONDS", words.next("SECONDS"));
        return () -> {
            DeviceList heard = new DeviceList();
            Registration scan = session.host
                    .scan(phys.optionsFor(session.host).withActive(active), heard::add)
                    .await();
            try (scan) {
                session.sleep(time);
            } catch (CancellationException stopped) {
                Thread.currentThread().interrupt(); // what was heard is shown first
            }
            session.heard(heard.devices());
            heard.warning().ifPresent(session.job::warn);
            return Outcome.of(heard.toJson(), out -> heard.print(out, false));
        };
    }

    private Supplier<Outcome> connect(Words words) {
        Duration timeout = words.option("--timeout")
                .map(text -> Seconds.of("--timeout", Words.number("--timeout", text)))
                .orElse(CONNECT_TIME);
        String peer = words.rest("PEER");
        PeerConnector connector = new PeerConnector(session.job, peer, timeout);
        connector.check(options.transport());
        return () -> Outcome.of(linkTo(connector, peer).toJson(), out -> {});
    }

    /** Chooses the link to this peer, which is made if there is none. */
    private Link linkTo(PeerConnector connector, String peer) {
        // A peer that is connected has usually stopped advertising, so a search would not find it.
        Link link = links.open().stream()
                .filter(each -> Links.isPeer(each, peer))
                .findAny()
                .orElseGet(() -> open(connector, peer));
        links.choose(link);
        return link;
    }

    private Link open(PeerConnector connector, String peer) {
        Connection connection = connector.connect(session.host, options.connectOptions());
        Link link = links.of(connection)
                .orElseThrow(() -> connection.closed().await().cause());
        link.name(peer);
        try {
            options.setUp(
                    connection,
                    false,
                    () -> security.awaiting(
                            connection.peerIdentity(),
                            () -> security.secure(connection).await()));
        } catch (RuntimeException e) {
            connection.disconnect(); // later lines must not run on a link that is less secure than was asked for
            throw e;
        }
        return link;
    }

    private Outcome disconnect() {
        Link link = links.current();
        boolean flushed = link.flush(session.timeout());
        link.connection.disconnect().await();
        links.left(link);
        return flushed ? Outcome.silent() : Outcome.failed(Json.object(), Link.UNSENT);
    }

    private Supplier<Outcome> pair(Words words) {
        if (words.isEmpty()) {
            return () -> pair(links.current().connection, session.host.bonds().await());
        }
        String peer = words.rest("PEER");
        PeerConnector connector = new PeerConnector(session.job, peer, CONNECT_TIME);
        connector.check(options.transport());
        if (options.transport() == Transport.BR_EDR) { // a link of the shell needs ATT, which the peer may not have
            return () -> paired(security.awaiting(Address.parse(peer), () -> connector.pairBredr(session.host)));
        }
        return () -> {
            List<Bond> before = session.host.bonds().await();
            return pair(linkTo(connector, peer).connection, before);
        };
    }

    private Outcome pair(Connection connection, List<Bond> before) {
        return paired(security.awaiting(
                connection.peerIdentity(), () -> PairingResult.pair(session.job, session.host, connection, before)));
    }

    private Outcome paired(PairingResult result) {
        return Outcome.of(result.toJson(), out -> result.print(out, stateDir));
    }

    private Outcome list() {
        ObjectNode json = Json.object();
        ArrayNode all = json.putArray("links");
        List<String> lines = new ArrayList<>();
        for (Link link : links.open()) {
            boolean chosen = links.chosen().filter(link::equals).isPresent();
            Connection connection = link.connection;
            String address = connection.peerIdentity().toString();
            all.add(link.toJson().put("in_use", chosen));
            lines.add((chosen ? "* " : "  ") + link.number + "  " + address
                    + (link.name().equalsIgnoreCase(address) ? "" : "  " + PeerText.escape(link.name())));
            lines.add("     we are " + Choice.name(connection.role()) + ", HCI handle "
                    + GattText.hex16(connection.handle()) + ", MTU " + connection.mtu() + ", "
                    + connection.securityLevel());
        }
        return Outcome.of(json, lines.isEmpty() ? "No links." : String.join("\n", lines));
    }

    private Supplier<Outcome> use(Words words) {
        String which = words.rest("LINK").replaceFirst("^@", "");
        return () -> {
            Link link = links.find(which);
            links.choose(link);
            return Outcome.of(link.toJson(), out -> {});
        };
    }

    private Supplier<Outcome> interval(Words words) {
        Optional<ConnectionParameters> asked =
                argument(words).map(text -> LinkMixin.interval("MS", Words.number("MS", text)));
        return setting(
                Connection::timing,
                asked.map(
                        parameters -> link -> link.updateParameters(parameters).await()),
                LinkFacts::timing);
    }

    private Supplier<Outcome> phy(Words words) {
        Optional<PhyRequest> asked = argument(words).map(text -> PhyRequest.parse("PHY", text));
        return setting(Connection::phy, asked.map(request -> link -> request.apply(link, session.job)), LinkFacts::phy);
    }

    private Supplier<Outcome> dataLength(Words words) {
        Optional<Integer> asked =
                argument(words).map(text -> Words.whole("N", text, DataLength.MIN_OCTETS, DataLength.MAX_OCTETS));
        return setting(
                Connection::dataLength,
                asked.map(octets -> link -> link.updateDataLength(octets).await()),
                LinkFacts::dataLength);
    }

    /** Shows a setting, after changing it if there is a change. A new value is not printed twice: its event has it. */
    private <T> Supplier<Outcome> setting(
            Function<Connection, T> read,
            Optional<Function<Connection, T>> change,
            BiFunction<ObjectNode, T, String> describe) {
        return () -> {
            Connection connection = links.current().connection;
            if (connection.transport() != Transport.LE) {
                throw new BluetoothException("a BR/EDR link has no such setting");
            }
            T before = read.apply(connection);
            T after = change.orElse(read).apply(connection);
            ObjectNode json = Json.object();
            String text = describe.apply(json, after);
            return after.equals(before) ? Outcome.of(json, text) : Outcome.of(json, out -> {});
        };
    }

    private Supplier<Outcome> mtu(Words words) {
        Optional<Integer> asked =
                argument(words).map(text -> Words.whole("N", text, AttBearer.DEFAULT_MTU, AttBearer.MAX_MTU));
        return () -> {
            Connection connection = links.current().connection;
            asked.ifPresent(offer -> connection.client().exchangeMtu(offer).await());
            ObjectNode json = Json.object().put("mtu", connection.mtu());
            return connection.mtu() <= asked.orElse(Integer.MAX_VALUE)
                    ? Outcome.of(json, "MTU " + connection.mtu())
                    : Outcome.failed(
                            json,
                            "the MTU is " + connection.mtu() + " already, and a link exchanges it only once."
                                    + " Give 'mtu' right after 'connect', or start the shell with --mtu.");
        };
    }

    private Outcome rssi() {
        int rssi = links.current().connection.readRssi().await();
        return Outcome.of(Json.object().put("rssi", rssi), rssi + " dBm");
    }

    private static Optional<String> argument(Words words) {
        return words.isEmpty() ? Optional.empty() : Optional.of(words.next(""));
    }
}
