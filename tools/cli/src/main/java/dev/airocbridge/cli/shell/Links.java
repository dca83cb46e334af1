package dev.airocbridge.cli.shell;

import dev.airocbridge.cli.gatt.LinkMixin;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.host.Connection;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The shell's links by number, and the one that commands act on. That one stays chosen when its peer leaves, so that a
 * write never goes to another device unasked. Safe for any thread.
 */
final class Links {
    private final SortedMap<Integer, Link> links = new TreeMap<>();
    private final LinkMixin options;
    private final Inbox inbox;
    private int lastNumber;
    private @Nullable Link chosen;
    private @Nullable Link forThisLine;

    Links(LinkMixin options, Inbox inbox) {
        this.options = options;
        this.inbox = inbox;
    }

    /** Adds a new link. Links that have ended are forgotten now, with the values that no {@code expect} took. */
    synchronized Link add(Connection connection) {
        Link link = new Link(++lastNumber, connection, options);
        if (chosen == null || (!chosen.connection.isOpen() && chosen.connection.role() == connection.role())) {
            chosen = link;
        }
        for (Link old : List.copyOf(links.values())) {
            if (!old.connection.isOpen() && !old.equals(chosen) && !old.equals(forThisLine)) {
                links.remove(old.number);
                inbox.discard(old.number);
            }
        }
        links.put(link.number, link);
        return link;
    }

    synchronized List<Link> open() {
        return links.values().stream().filter(link -> link.connection.isOpen()).toList();
    }

    synchronized Optional<Link> of(Connection connection) {
        return links.values().stream()
                .filter(link -> link.connection.equals(connection))
                .findAny();
    }

    /** Finds a link by its number, or its peer's name or address. If several match, the newest wins. */
    synchronized Link find(String text) {
        return links.values().stream()
                .filter(link -> text.equals(String.valueOf(link.number)) || isPeer(link, text))
                .reduce((older, newer) -> newer)
                .orElseThrow(() ->
                        new BluetoothException("there is no link " + Words.quote(text) + ". 'links' lists them."));
    }

    /** Whether the text is the name or the address of the link's peer. */
    static boolean isPeer(Link link, String text) {
        try {
            return Address.parse(text).value() == link.connection.peerIdentity().value();
        } catch (IllegalArgumentException noAddress) {
            return text.equals(link.name());
        }
    }

    synchronized void choose(Link link) {
        chosen = link;
    }

    /** Overrides the choice until it is called with null. */
    synchronized void chooseForThisLine(@Nullable Link link) {
        forThisLine = link;
    }

    /** After the user has ended a link: if it was the chosen one, the newest of the others takes its place. */
    synchronized void left(Link link) {
        if (link.equals(chosen)) {
            open().forEach(this::choose);
        }
    }

    /** The link that commands act on, which may have ended. */
    synchronized Optional<Link> chosen() {
        return Optional.ofNullable(forThisLine == null ? chosen : forThisLine);
    }

    /** The chosen link, which may have ended. Throws if there has never been a link. */
    Link latest() {
        return chosen().orElseThrow(() -> new BluetoothException("not connected. Use 'connect PEER' first."));
    }

    /** The chosen link, which must be open. */
    Link current() {
        Link link = latest();
        if (!link.connection.isOpen()) {
            throw new BluetoothException(
                    "not connected: " + ended(link) + (open().isEmpty() ? "" : ". 'use' chooses another link."));
        }
        return link;
    }

    static String ended(Link link) {
        return "the link to " + link.name() + " has ended ("
                + link.connection.closed().await() + ")";
    }
}
