package dev.airocbridge.cli.peer;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.cli.board.ControllerMixin;
import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.common.Json;
import dev.airocbridge.cli.gatt.GattJob;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.host.HostOptions;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.SecurityOptions;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code airoc pair}. */
@Command(
        name = "pair",
        description = "Pair with a remote device and store the bond.",
        footer = {
            "%nIf there is a bond already, it is checked by encrypting with it. --replace-bonds pairs anew.",
            "%nExamples:",
            "  airoc pair --port /dev/ttyUSB0 --peer Sensor",
            "  airoc pair --port COM5 --peer 20:81:9A:10:00:02 --security authenticated",
            "  airoc pair --port COM5 --peer Lock --passkey 123456 --legacy-pairing --replace-bonds"
        })
final class PairCommand extends Job {
    @Mixin
    private ControllerMixin board;

    @Mixin
    private PeerMixin peer;

    @Option(names = "--bredr", description = "Pair over BR/EDR, by Secure Simple Pairing.")
    private boolean bredr;

    @Mixin
    private SecurityMixin security;

    @Override
    public int run() {
        Transport transport = bredr ? Transport.BR_EDR : Transport.LE;
        peer.check(transport);
        SecurityOptions options = security.options(board.stateDir());
        BleHost host = board.host(HostOptions.defaults().withSecurity(options));
        GattJob.warnIfAlone(this, board);
        List<Bond> before = host.bonds().await();
        Connection connection = peer.connect(host, ConnectOptions.defaults().withTransport(transport));

        // A peer may have started pairing by itself, which must not be done twice.
        Optional<Object> old = keysOf(connection, before);
        boolean anew = options.replaceBonds()
                && old.isPresent()
                && old.equals(keysOf(connection, host.bonds().await()));
        SecurityLevel level =
                (anew ? connection.pair(options.minimum()) : connection.secure(options.minimum())).await();

        boolean bonded = connection.isBonded();
        boolean paired = !bonded || !old.equals(keysOf(connection, host.bonds().await()));
        if (json) {
            ObjectNode result = Json.object()
                    .put("peer", connection.peerIdentity().toString())
                    .put("local", host.identityAddress().toString())
                    .put("paired", paired)
                    .put("bonded", bonded);
            print(BondsCommand.describe(level, result));
        } else {
            Path file = SecurityMixin.bondFile(board.stateDir());
            out().println("peer      " + connection.peerIdentity());
            out().println("security  " + level);
            out().println("bond      " + (bonded ? (paired ? "new, in " : "unchanged, in ") + file : "none"));
        }
        if (options.bonding() && !bonded) {
            warn("the peer does not bond, so the next connection must pair again");
        }
        return Exit.OK;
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
