package dev.airocbridge.cli.peer;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.common.Json;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.PairingOutcome;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.SecurityOptions;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * How a pairing that the user asked for went.
 *
 * @param paired false if a stored bond was used as it was
 */
public record PairingResult(Address peer, Address local, SecurityLevel level, boolean paired, boolean bonded) {
    /**
     * Pairs, or checks a stored bond by encrypting with it.
     *
     * @param before the host's bonds before the connection was made
     */
    public static PairingResult pair(Job job, BleHost host, Connection connection, List<Bond> before) {
        SecurityOptions options = host.options().security();
        // A peer may have started pairing by itself, which must not be done twice.
        Optional<Object> old = keysOf(connection.peerIdentity(), connection.transport(), before);
        boolean anew = options.replaceBonds()
                && old.isPresent()
                && old.equals(keysOf(
                        connection.peerIdentity(),
                        connection.transport(),
                        host.bonds().await()));
        SecurityLevel level =
                (anew ? connection.pair(options.minimum()) : connection.secure(options.minimum())).await();

        return of(
                job,
                host,
                connection.peerIdentity(),
                connection.transport(),
                new PairingOutcome(level, connection.isBonded()),
                old);
    }

    /** Pairs over BR/EDR, or checks a stored bond there, without a GATT connection. */
    static PairingResult pairBredr(Job job, BleHost host, Address peer, ConnectOptions options) {
        Optional<Object> old = keysOf(peer, Transport.BR_EDR, host.bonds().await());
        boolean anew = host.options().security().replaceBonds() && old.isPresent();
        return of(
                job,
                host,
                peer,
                Transport.BR_EDR,
                host.pairBredr(peer, options, anew).await(),
                old);
    }

    private static PairingResult of(
            Job job,
            BleHost host,
            Address peer,
            Transport transport,
            PairingOutcome outcome,
            Optional<Object> oldKeys) {
        boolean paired = !outcome.bonded()
                || oldKeys.isEmpty()
                || !oldKeys.equals(keysOf(peer, transport, host.bonds().await()));
        if (host.options().security().bonding() && !outcome.bonded()) {
            job.warn("the peer does not bond, so the next connection must pair again");
        }
        return new PairingResult(peer, host.identityAddress(), outcome.level(), paired, outcome.bonded());
    }

    public ObjectNode toJson() {
        ObjectNode result = Json.object()
                .put("peer", peer.toString())
                .put("local", local.toString())
                .put("paired", paired)
                .put("bonded", bonded);
        return BondsCommand.describe(level, result);
    }

    public void print(PrintWriter out, Path stateDir) {
        Path file = SecurityMixin.bondFile(stateDir);
        out.println("peer      " + peer);
        out.println("security  " + level);
        out.println("bond      " + (bonded ? (paired ? "new, in " : "unchanged, in ") + file : "none"));
    }

    /** The stored key for this peer and transport, which differs after each new pairing. */
    private static Optional<Object> keysOf(Address peer, Transport transport, List<Bond> bonds) {
        Optional<Bond> bond =
                bonds.stream().filter(each -> each.peer().equals(peer)).findAny();
        return transport == Transport.LE ? bond.map(Bond::le).map(Bond.LeKeys::centralLtk) : bond.map(Bond::linkKey);
    }
}
