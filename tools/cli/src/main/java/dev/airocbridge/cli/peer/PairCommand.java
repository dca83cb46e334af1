package dev.airocbridge.cli.peer;

import dev.airocbridge.cli.board.ControllerMixin;
import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.HostOptions;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.SecurityOptions;
import java.util.List;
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
        board.warnIfAlone();
        List<Bond> before = host.bonds().await();
        PairingResult result = bredr
                ? peer.connector().pairBredr(host)
                : PairingResult.pair(
                        this,
                        host,
                        peer.connect(host, ConnectOptions.defaults().withParameters(PeerConnector.SHORT_INTERVAL)),
                        before);
        if (json) {
            print(result.toJson());
        } else {
            result.print(out(), board.stateDir());
        }
        return Exit.OK;
    }
}
