package dev.airocbridge.gap.internal.radio;

import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.HciException;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.time.Pending;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The controller's one filter accept list, Core Vol 6, Part B, 4.3.1. It holds the application's entries or, while
 * there are none, the peers of background connects. Never both: the initiator would connect to every entry.
 * Entries whose private addresses only the host can resolve stay out of the controller, where they would match nothing.
 */
public final class AcceptList {
    private final Set<Address> entries = Collections.synchronizedSet(new LinkedHashSet<>());
    private final Set<Address> held = new LinkedHashSet<>();
    private final Map<Address, Waiters> adding = new HashMap<>();
    private final Waiters removing = new Waiters();
    private final ResolvingList resolving;
    private Set<Address> refusedPeers = Set.of();

    AcceptList(ResolvingList resolving) {
        this.resolving = resolving;
    }

    /** The application's entries. Any thread. */
    public Set<Address> entries() {
        synchronized (entries) {
            return Set.copyOf(entries);
        }
    }

    List<Address> inOrder() {
        return List.copyOf(entries);
    }

    /** Whether the peer is on the list, under any of its addresses. */
    public boolean contains(Address peer) {
        Address identity = resolving.identityOf(peer);
        return entries.stream().map(resolving::identityOf).anyMatch(identity::equals);
    }

    /** Whether the controller would miss an entry, so that the host must filter in its place. */
    public boolean needsHost() {
        return entries.stream().anyMatch(resolving::isLeftToHost);
    }

    private Set<Address> forController(Set<Address> peers) {
        return peers.stream()
                .filter(peer -> !resolving.isLeftToHost(peer))
                .map(resolving::nameOf)
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    /** Whether the controller's list is these background peers and nothing else. */
    public boolean holdsOnly(Set<Address> peers) {
        return entries.isEmpty() && held.equals(forController(peers));
    }

    public void add(Address peer, Pending<Void> result) {
        entries.add(peer);
        adding.computeIfAbsent(peer, key -> new Waiters()).add(result);
    }

    public void remove(Collection<Address> peers, Pending<Void> result) {
        entries.removeAll(peers);
        removing.add(result);
    }

    @Nullable
    Step next(Set<Address> backgroundPeers) {
        Set<Address> wanted =
                forController(entries.isEmpty() && !backgroundPeers.equals(refusedPeers) ? backgroundPeers : entries);
        for (Address peer : held) {
            if (!wanted.contains(peer)) {
                return Step.regardless(
                        command(Opcode.LE_REMOVE_DEVICE_FROM_FILTER_ACCEPT_LIST, peer), () -> held.remove(peer));
            }
        }
        for (Address peer : wanted) {
            if (!held.contains(peer)) {
                return new Step(
                        command(Opcode.LE_ADD_DEVICE_TO_FILTER_ACCEPT_LIST, peer),
                        () -> held.add(peer),
                        failure -> onRefused(peer, backgroundPeers, failure));
            }
        }
        removing.complete();
        adding.values().forEach(Waiters::complete);
        adding.clear();
        return null;
    }

    private void onRefused(Address peer, Set<Address> backgroundPeers, Throwable failure) {
        if (failure instanceof HciException refusal && refusal.status() == HciStatus.REPEATED_ATTEMPTS) {
            held.add(peer); // it is on the list already
            return;
        }
        List<Address> refused = entries.stream()
                .filter(entry -> resolving.nameOf(entry).equals(peer))
                .toList();
        if (refused.isEmpty()) {
            refusedPeers = backgroundPeers;
        }
        for (Address entry : refused) {
            entries.remove(entry);
            Waiters waiters = adding.remove(entry);
            if (waiters != null) {
                waiters.fail(failure);
            }
        }
    }

    void onFault(ControllerException fault) {
        held.clear();
        refusedPeers = Set.of();
        removing.complete();
        adding.forEach((peer, waiters) -> {
            entries.remove(peer);
            waiters.fail(fault);
        });
        adding.clear();
    }

    private static Command command(Opcode opcode, Address peer) {
        return Command.of(opcode, LeCommands.named(peer));
    }
}
