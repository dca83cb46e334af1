package dev.airocbridge.gap.internal.radio;

import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.HciException;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.ByteWriter;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The controller's one filter accept list, Core Vol 6, Part B, 4.3.1. It holds the application's entries or, while
 * there are none, the peers of background connects. Never both: the initiator would connect to every entry.
 */
public final class AcceptList {
    private final Set<Address> entries = Collections.synchronizedSet(new LinkedHashSet<>());
    private final Set<Address> held = new LinkedHashSet<>();
    private final Map<Address, Waiters> adding = new HashMap<>();
    private final Waiters removing = new Waiters();
    private Set<Address> refusedPeers = Set.of();

    /** Any thread. */
    public Set<Address> entries() {
        synchronized (entries) {
            return Set.copyOf(entries);
        }
    }

    public boolean contains(Address peer) {
        return entries.contains(peer);
    }

    /** Whether the controller's list is these background peers and nothing else. */
    public boolean holdsOnly(Set<Address> peers) {
        return entries.isEmpty() && held.equals(peers);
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
        Set<Address> wanted = entries.isEmpty() && !backgroundPeers.equals(refusedPeers) ? backgroundPeers : entries;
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
        if (!entries.remove(peer)) {
            refusedPeers = backgroundPeers;
        }
        Waiters waiters = adding.remove(peer);
        if (waiters != null) {
            waiters.fail(failure);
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
        return Command.of(
                opcode,
                new ByteWriter().u8(peer.type().code()).bytes(peer.toWire()).toArray());
    }
}
