package dev.airocbridge.cli.gatt;

import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.cli.board.ControllerMixin;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.peer.PeerConnector;
import dev.airocbridge.cli.peer.PeerMixin;
import dev.airocbridge.cli.peer.SecurityMixin;
import dev.airocbridge.gatt.client.RemoteDatabase;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import java.util.Set;
import picocli.CommandLine.Mixin;

/** What the {@code gatt} commands share: a connection to the peer, with the MTU, security and bearers asked for. */
public abstract class GattJob extends Job {
    @Mixin
    private ControllerMixin board;

    @Mixin
    private PeerMixin peer;

    @Mixin
    private LinkMixin link;

    @Mixin
    SecurityMixin security;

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
        link.check();
        peer.check(link.transport());
        BleHost host = board.host(link.hostOptions(board.stateDir()).withSecurity(security.options(board.stateDir())));
        board.warnIfAlone();
        Connection connection = peer.connect(host, link.connectOptions(PeerConnector.SHORT_INTERVAL));
        link.setUp(
                connection,
                true,
                signs() ? () -> {} : () -> security.secure(connection).await());
        try {
            return use(connection);
        } catch (GattException e) {
            throw withAdvice(e, connection);
        }
    }

    final RemoteDatabase discover(Connection connection) {
        return link.discover(connection);
    }

    /** Adds what to try, if the status suggests anything. */
    public static BluetoothException withAdvice(GattException failure, Connection connection) {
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
