package dev.airocbridge.cli.gatt;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.att.EattOptions;
import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.cli.board.ControllerMixin;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.peer.PeerMixin;
import dev.airocbridge.cli.peer.SecurityMixin;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.gatt.client.GattCache;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.gatt.client.RemoteDatabase;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.host.HostOptions;
import java.util.Set;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What the {@code gatt} commands share: a connection to the peer, with the MTU, security and bearers asked for. */
public abstract class GattJob extends Job {
    private static final int ORDER = 710;

    @Mixin
    private ControllerMixin board;

    @Mixin
    private PeerMixin peer;

    @Mixin
    SecurityMixin security;

    @Option(
            names = "--mtu",
            paramLabel = "N",
            order = ORDER,
            description = "The MTU offered, 23 to 517; at 23 none is exchanged. Default: 517.")
    private int mtu = AttBearer.MAX_MTU;

    @Option(
            names = "--eatt",
            paramLabel = "N",
            order = ORDER + 1,
            description = "Open 1 to 5 Enhanced ATT bearers, which encrypts the link.")
    private int bearers;

    @Option(names = "--bredr", order = ORDER + 2, description = "Connect over BR/EDR, which encrypts the link.")
    private boolean bredr;

    @Option(names = "--no-cache", order = ORDER + 3, description = "Discover the database even if its hash is known.")
    private boolean noCache;

    /** Throws for wrong usage, before the port is opened. */
    abstract void checkInput();

    abstract int use(Connection connection);

    /** Whether {@code --security} describes a signature, so that the link is to stay as it is. */
    boolean signs() {
        return false;
    }

    @Override
    public final int run() {
        checkInput();
        Require.inRange("--mtu", mtu, AttBearer.DEFAULT_MTU, AttBearer.MAX_MTU);
        Require.inRange("--eatt", bearers, 0, EattOptions.MAX_PER_REQUEST);
        Transport transport = bredr ? Transport.BR_EDR : Transport.LE;
        peer.check(transport);
        HostOptions options = HostOptions.defaults()
                .withMtu(mtu)
                .withSecurity(security.options(board.stateDir()))
                .withGattCache(GattCache.directory(board.stateDir().resolve("gatt-cache")));
        BleHost host = board.host(options);
        warnIfAlone(this, board);
        Connection connection = peer.connect(host, ConnectOptions.defaults().withTransport(transport));
        if (mtu > AttBearer.DEFAULT_MTU) {
            connection.client().exchangeMtu().await();
        }
        if (!signs()) {
            security.secure(connection).await();
        }
        if (bearers > 0) {
            int opened = connection.openBearers(bearers).await().size();
            if (opened < bearers) {
                warn("the peer accepted " + opened + " of " + bearers + " enhanced bearers");
            }
        }
        try {
            return use(connection);
        } catch (GattException e) {
            throw withAdvice(e, connection);
        }
    }

    final RemoteDatabase discover(Connection connection) {
        GattClient client = connection.client();
        return (noCache ? client.rediscover() : client.discover()).await();
    }

    public static void warnIfAlone(Job job, ControllerMixin board) {
        if (board.portName().filter(ControllerMixin::isEmulator).isPresent()) {
            job.warn("this emulated board is alone on its radio; 'airoc emulate' makes boards that hear each other");
        }
    }

    private static BluetoothException withAdvice(GattException failure, Connection connection) {
        GattStatus status = failure.status();
        String advice;
        if (status.equals(GattStatus.INSUFFICIENT_AUTHENTICATION)
                || status.equals(GattStatus.INSUFFICIENT_ENCRYPTION)) {
            advice = connection.securityLevel().encrypted()
                    ? "It needs a stronger key: try --security authenticated, or secure-connections."
                    : "It needs an encrypted link: add --security encrypted.";
        } else if (Set.of(
                        GattStatus.INVALID_HANDLE,
                        GattStatus.READ_NOT_PERMITTED,
                        GattStatus.WRITE_NOT_PERMITTED,
                        GattStatus.DATABASE_OUT_OF_SYNC)
                .contains(status)) {
            advice = "Handles are hex. 'airoc gatt dump' lists them, with what each allows.";
        } else {
            return failure;
        }
        return new BluetoothException(failure.getMessage() + "\n" + advice, failure);
    }
}
