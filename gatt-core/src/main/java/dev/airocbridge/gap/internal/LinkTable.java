package dev.airocbridge.gap.internal;

import dev.airocbridge.gap.Transport;
import dev.airocbridge.hci.spec.Address;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;

/** The open links, oldest first. The loop changes it; any thread may read. */
final class LinkTable {
    private static final int HANDLE_MASK = 0x0FFF;

    private final List<Link> links = new CopyOnWriteArrayList<>();

    private final UnaryOperator<Address> identityOf;

    LinkTable(UnaryOperator<Address> identityOf) {
        this.identityOf = identityOf;
    }

    /** Whether the link's peer has this address, or is the bonded peer behind it. Loop only. */
    boolean leadsTo(Link link, Address peer) {
        return identityOf.apply(link.peerAddress()).equals(identityOf.apply(peer));
    }

    List<Link> all() {
        return List.copyOf(links);
    }

    Optional<Link> find(int handle) {
        return links.stream()
                .filter(link -> link.handle() == (handle & HANDLE_MASK))
                .findFirst();
    }

    Optional<Link> find(Address peer, Transport transport) {
        return links.stream()
                .filter(link -> link.transport() == transport && leadsTo(link, peer))
                .findFirst();
    }

    void add(Link link) {
        links.add(link);
    }

    void remove(Link link) {
        links.remove(link);
    }
}
