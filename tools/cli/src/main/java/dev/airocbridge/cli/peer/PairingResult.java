package dev.airocbridge.cli.peer;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.common.Json;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.security.Bond;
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
        Optional<Object> old = keysOf(connection, before);
        boolean anew = options.replaceBonds()
                && old.isPresent()
                && old.equals(keysOf(connection, host.bonds().await()));
        SecurityLevel level =
                (anew ? connection.pair(options.minimum()) : connection.secure(options.minimum())).await();

        boolean bonded = connection.isBonded();
        boolean paired = !bonded || !old.equals(keysOf(connection, host.bonds().await()));
        if (options.bonding() && !bonded) {
            job.warn("the peer does not bond, so the next connection must pair again");
        }
        return new PairingResult(connection.peerIdentity(), host.identityAddress(), level, paired, bonded);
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

    /** What tells one pairing with this peer from another. */
    private static Optional<Object> keysOf(Connection connection, List<Bond> bonds) {
        Optional<Bond> bond = bonds.stream()
                .filter(each -> each.peer().equals(connection.peerIdentity()))
                .findAny();
        return connection.transport() == Transport.LE
                ? bond.map(Bond::le).map(Bond.LeKeys::centralLtk)
                : bond.map(Bond::linkKey);
    }
}
