package dev.airocbridge.cli.gatt;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.att.EattOptions;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.common.StateDirectory;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.ConnectionParameters;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.gatt.client.GattCache;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.gatt.client.RemoteDatabase;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.host.Connection;
import dev.airocbridge.host.HostOptions;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options of a link that a GATT client makes, and the steps that bring a new link to them. */
public final class LinkMixin {
    private static final int ORDER = 710;

    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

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

    @Option(
            names = "--interval-ms",
            paramLabel = "MS",
            order = ORDER + 4,
            description = "Connect with this interval, 7.5 to 4000. Default: 7.5 to 15; in the shell, 30 to 50.")
    private @Nullable Double intervalMs;

    @Option(
            names = "--phy",
            paramLabel = "PHY",
            order = ORDER + 5,
            description = "Ask for this PHY: 1m, 2m, coded, coded-s2 or coded-s8. Default: no request.")
    private @Nullable String phy;

    @Mixin
    private DiscoveryMixin discovery;

    /** Reports wrong usage. Call it before the port is opened. */
    public void check() {
        Require.inRange("--mtu", mtu, AttBearer.DEFAULT_MTU, AttBearer.MAX_MTU);
        Require.inRange("--eatt", bearers, 0, EattOptions.MAX_PER_REQUEST);
        Require.that(!bredr || (intervalMs == null && phy == null), "--interval-ms and --phy are for LE, not --bredr");
        connectOptions();
        if (phy != null) {
            PhyRequest.parse("--phy", phy);
        }
    }

    /** The parameters for a connection interval that the user gave under that name. */
    public static ConnectionParameters interval(String name, double millis) {
        Require.that(millis >= 7.5 && millis <= 4000, name + " must be from 7.5 to 4000 ms");
        return ConnectionParameters.ofInterval(Duration.ofNanos(Math.round(millis * 1e6)));
    }

    public Transport transport() {
        return bredr ? Transport.BR_EDR : Transport.LE;
    }

    public HostOptions hostOptions(Path stateDir) {
        Path cache = stateDir.resolve("gatt-cache");
        StateDirectory.requireWritable(cache, "cached databases");
        return discovery.apply(HostOptions.defaults().withMtu(mtu).withGattCache(GattCache.directory(cache)));
    }

    public ConnectOptions connectOptions() {
        return connectOptions(ConnectionParameters.DEFAULT);
    }

    /** The options, with these parameters unless {@code --interval-ms} is given. */
    ConnectOptions connectOptions(ConnectionParameters usual) {
        ConnectOptions options = ConnectOptions.defaults().withTransport(transport());
        return options.withParameters(intervalMs == null ? usual : interval("--interval-ms", intervalMs));
    }

    /** Sets the PHY, exchanges the MTU if asked to, runs the step that secures the link, and opens the enhanced bearers. */
    public void setUp(Connection connection, boolean withMtu, Runnable secure) {
        Job job = (Job) command.userObject();
        if (phy != null) {
            PhyRequest.parse("--phy", phy).apply(connection, job);
        }
        if (withMtu) {
            exchangeMtu(connection);
        }
        secure.run();
        if (bearers > 0) {
            int opened = connection.openBearers(bearers).await().size();
            if (opened < bearers) {
                job.warn("the peer accepted " + opened + " of " + bearers + " enhanced bearers");
            }
        }
    }

    /** Exchanges the MTU, unless {@code --mtu} is 23. Only the first call for a link sends a request. */
    public void exchangeMtu(Connection connection) {
        if (mtu > AttBearer.DEFAULT_MTU) {
            connection.client().exchangeMtu().await();
        }
    }

    public RemoteDatabase discover(Connection connection) {
        GattClient client = connection.client();
        return (noCache ? client.rediscover() : client.discover()).await();
    }
}
